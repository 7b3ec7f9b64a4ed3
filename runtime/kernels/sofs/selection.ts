// Mirrors src/learners/sofs/selection.ts, with its sketch. The heap's weights are the ranks.

import { TIE } from "../../../src/learners/sofs/selection";
import { classes } from "../lib/call";
import { read, write } from "../lib/floats";
import { mix, reduce } from "../lib/hash";
import { lightest, push, sink, weightAddress, weightAt } from "../lib/heap";
import { add, capacity, chainOf, find, idOf, replace, tableSize } from "../lib/id-table";
import { saturate } from "../lib/math";
import * as model from "./model";

function cellOf(id: u32): usize {
  return model.others + (reduce(mix(id ^ model.sketchSalt), model.otherCells) << 2);
}

function signOf(id: u32): f64 {
  return f64(1 - (i32(mix(id ^ model.sketchSalt) & 1) << 1));
}

function addToSketch(id: u32, change: f64): void {
  write(cellOf(id), read(cellOf(id)) + signOf(id) * change);
}

export function confidence(row: usize): f64 {
  if (model.rowBytes === 4) return read(row);
  let sum: f64 = 0;
  for (let at = row; at < row + model.rowBytes; at += 4)
    sum += model.sketched ? read(at) : 1 / (1 + read(at));
  return saturate(model.sketched ? sum : 1 / sum);
}

function confidenceOfOther(id: u32): f64 {
  return model.sketched ? signOf(id) * read(cellOf(id)) : confidence(model.rowOf(id));
}

export function outranksRoot(challenger: f64): bool {
  return challenger * TIE > weightAt(lightest());
}

function beatsWeakest(challenger: f64): bool {
  while (outranksRoot(challenger)) {
    const root = lightest();
    const stale = weightAt(root);
    store<f32>(weightAddress(root), f32(confidence(model.evidence + usize(root) * model.rowBytes)));
    if (weightAt(root) === stale) return true;
    sink(root);
  }
  return false;
}

export function fillFreeSlots(ids: usize, count: i32, slots: usize): void {
  for (let at: usize = 0; at < usize(count) << 2 && tableSize() < capacity; at += 4) {
    if (load<i32>(slots + at) >= 0) continue;
    const id = load<u32>(ids + at);
    store<i32>(slots + at, add(id, chainOf(id)));
    push(tableSize() - 1);
  }
}

function swapWithSketch(slot: i32, id: u32): void {
  const estimate = confidenceOfOther(id);
  addToSketch(id, -estimate);
  addToSketch(idOf(slot), weightAt(slot));
  for (let cell: usize = 0; cell < usize(classes()) << 2; cell += 4) {
    const at = usize(slot) * model.rowBytes + cell;
    store<f32>(model.evidence + at, f32(estimate / f64(classes())));
    store<f32>(model.weights + at, 0);
  }
}

function swapExactly(slot: i32, id: u32, step: f64, gain: f64): void {
  const from = model.rowOf(id);
  const to = model.rowOf(idOf(slot));
  for (let cell: usize = 0; cell < model.rowBytes; cell += 4) {
    const at = usize(slot) * model.rowBytes + cell;
    const arriving = read(from + cell);
    const before = max(0, arriving - gain * model.shareAt(cell) * model.shareAt(cell));
    store<f32>(from + cell, 0);
    write(to + cell, read(to + cell) + read(model.evidence + at));
    store<f32>(model.evidence + at, f32(arriving));
    write(model.weights + at, (step * model.shareAt(cell)) / (1 + before));
  }
}

export function challenge(ids: usize, values: usize, count: i32, step: f64, pull: f64): void {
  for (let at: usize = 0; at < usize(count) << 2; at += 4) {
    const id = load<u32>(ids + at);
    const challenger = confidenceOfOther(id);
    if (!outranksRoot(challenger) || find(id, chainOf(id)) >= 0 || !beatsWeakest(challenger))
      continue;
    const slot = lightest();
    const value = read(values + at);
    if (model.sketched) swapWithSketch(slot, id);
    else swapExactly(slot, id, step * value, pull * (value * value));
    replace(slot, id, chainOf(id));
    store<f32>(weightAddress(slot), f32(confidence(model.evidence + usize(slot) * model.rowBytes)));
    sink(slot);
  }
}
