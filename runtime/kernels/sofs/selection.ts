// Mirrors src/learners/sofs/selection.ts, and the calls that it makes on its heap and sketch.

import { TIE } from "../../../src/learners/sofs/selection";
import { PARTS } from "../../specs/sofs";
import { classes, partAt } from "../lib/call";
import { read, write } from "../lib/floats";
import { mix, reduce } from "../lib/hash";
import { add, capacity, find, idOf, replace, tableSize } from "../lib/id-table";
import { saturate } from "../lib/math";
import {
  evidence,
  otherCells,
  others,
  rowBytes,
  rowOf,
  shareAt,
  sketched,
  sketchSalt,
  weights,
} from "./model";

function slotAt(position: i32): i32 {
  return load<u16>(partAt(PARTS.selectedOrder) + (position << 1));
}

function rankOf(slot: i32): usize {
  return partAt(PARTS.ranks) + (slot << 2);
}

function put(slot: i32, position: i32): void {
  store<u16>(partAt(PARTS.selectedOrder) + (position << 1), slot);
  store<u16>(partAt(PARTS.selectedOrder) + ((capacity + slot) << 1), position);
}

function push(slot: i32): void {
  let at = slot;
  while (at > 0 && read(rankOf(slotAt((at - 1) >> 1))) > read(rankOf(slot))) {
    put(slotAt((at - 1) >> 1), at);
    at = (at - 1) >> 1;
  }
  put(slot, at);
}

function sinkRoot(): void {
  const slot = slotAt(0);
  let at = 0;
  for (let child = 1; child < capacity; child = 2 * at + 1) {
    if (child + 1 < capacity && read(rankOf(slotAt(child + 1))) < read(rankOf(slotAt(child))))
      child++;
    if (read(rankOf(slotAt(child))) >= read(rankOf(slot))) break;
    put(slotAt(child), at);
    at = child;
  }
  put(slot, at);
}

function cellOf(id: u32): usize {
  return others + (reduce(mix(id ^ sketchSalt), otherCells) << 2);
}

function signOf(id: u32): f64 {
  return f64(1 - (i32(mix(id ^ sketchSalt) & 1) << 1));
}

function addToSketch(id: u32, change: f64): void {
  write(cellOf(id), read(cellOf(id)) + signOf(id) * change);
}

export function confidence(row: usize): f64 {
  if (rowBytes === 4) return read(row);
  let sum: f64 = 0;
  for (let at = row; at < row + rowBytes; at += 4) sum += sketched ? read(at) : 1 / (1 + read(at));
  return saturate(sketched ? sum : 1 / sum);
}

function confidenceOfOther(id: u32): f64 {
  return sketched ? signOf(id) * read(cellOf(id)) : confidence(rowOf(id));
}

export function outranksRoot(challenger: f64): bool {
  return challenger * TIE > read(rankOf(slotAt(0)));
}

function beatsWeakest(challenger: f64): bool {
  while (outranksRoot(challenger)) {
    const root = slotAt(0);
    const stale = read(rankOf(root));
    store<f32>(rankOf(root), f32(confidence(evidence + usize(root) * rowBytes)));
    if (read(rankOf(root)) === stale) return true;
    sinkRoot();
  }
  return false;
}

export function fillFreeSlots(ids: usize, count: i32, slots: usize): void {
  for (let at: usize = 0; at < usize(count) << 2 && tableSize() < capacity; at += 4) {
    if (load<i32>(slots + at) >= 0) continue;
    store<i32>(slots + at, add(load<u32>(ids + at)));
    push(tableSize() - 1);
  }
}

function swapWithSketch(slot: i32, id: u32): void {
  const estimate = confidenceOfOther(id);
  addToSketch(id, -estimate);
  addToSketch(idOf(slot), read(rankOf(slot)));
  for (let cell: usize = 0; cell < usize(classes()) << 2; cell += 4) {
    store<f32>(evidence + usize(slot) * rowBytes + cell, f32(estimate / f64(classes())));
    store<f32>(weights + usize(slot) * rowBytes + cell, 0);
  }
}

function swapExactly(slot: i32, id: u32, step: f64, gain: f64): void {
  const from = rowOf(id);
  const to = rowOf(idOf(slot));
  for (let cell: usize = 0; cell < rowBytes; cell += 4) {
    const at = usize(slot) * rowBytes + cell;
    const arriving = read(from + cell);
    const before = max(0, arriving - gain * shareAt(cell) * shareAt(cell));
    store<f32>(from + cell, 0);
    write(to + cell, read(to + cell) + read(evidence + at));
    store<f32>(evidence + at, f32(arriving));
    write(weights + at, (step * shareAt(cell)) / (1 + before));
  }
}

export function challenge(ids: usize, values: usize, count: i32, step: f64, pull: f64): void {
  for (let at: usize = 0; at < usize(count) << 2; at += 4) {
    const id = load<u32>(ids + at);
    const challenger = confidenceOfOther(id);
    if (!outranksRoot(challenger) || find(id) >= 0 || !beatsWeakest(challenger)) continue;
    const slot = slotAt(0);
    const value = read(values + at);
    if (sketched) swapWithSketch(slot, id);
    else swapExactly(slot, id, step * value, pull * (value * value));
    replace(slot, id);
    store<f32>(rankOf(slot), f32(confidence(evidence + usize(slot) * rowBytes)));
    sinkRoot();
  }
}
