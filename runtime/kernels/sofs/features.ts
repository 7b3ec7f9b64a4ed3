// An example, split into the features that are selected and the others, and the passes over each.

import { SKETCH_GAIN_MAX } from "../../../src/learners/sofs/update";
import { workArea } from "../lib/call";
import { read, write } from "../lib/floats";
import { mixLanes, reduceLanes } from "../lib/hash";
import { findAll } from "../lib/id-table";
import * as model from "./model";
import { confidence } from "./selection";

export let slots: usize = 0;
/** For each selected feature, the offset of its row and its value. */
let selected: usize = 0;
let selectedEnd: usize = 0;
/** For each other feature, its id and its value. */
let unselected: usize = 0;
let unselectedEnd: usize = 0;

export function findSlots(ids: usize, count: i32): void {
  const arrayBytes = (usize(count) << 2) + 16;
  slots = workArea();
  unselected = slots + arrayBytes;
  selected = unselected + 2 * arrayBytes;
  findAll(ids, count, slots, unselected);
}

/** Each feature is written to both lists, and only the right one grows. */
export function split(ids: usize, values: usize, count: i32): void {
  const found = slots;
  const stride = model.rowBytes;
  let end = selected;
  let rest = unselected;
  for (let at: usize = 0; at < usize(count) << 2; at += 4) {
    const slot = load<i32>(found + at);
    const value = load<u32>(values + at);
    const absent = usize(slot >>> 31) << 3;
    store<u32>(end, usize(slot) * stride);
    store<u32>(end, value, 4);
    store<u32>(rest, load<u32>(ids + at));
    store<u32>(rest, value, 4);
    end += 8 - absent;
    rest += absent;
  }
  selectedEnd = end;
  unselectedEnd = rest;
}

export function addSelected(score: f64, cell: usize): f64 {
  const column = model.weights + cell;
  let sum = score;
  for (let item = selected, end = selectedEnd; item < end; item += 8) {
    sum += read(column + load<u32>(item)) * read(item + 4);
  }
  return sum;
}

export function varianceOf(row: usize): f64 {
  if (model.rowBytes === 4) return 1 / (1 + read(row));
  let sum: f64 = 0;
  for (let cell: usize = 0; cell < model.rowBytes; cell += 4) {
    const share = model.shareAt(cell);
    if (share !== 0) sum += (share * share) / (1 + read(row + cell));
  }
  return sum;
}

export function addSelectedVariance(variance: f64): f64 {
  let sum = variance;
  for (let item = selected, end = selectedEnd; item < end; item += 8) {
    sum +=
      read(item + 4) * read(item + 4) * inline.always(varianceOf(model.evidence + load<u32>(item)));
  }
  return sum;
}

export function varianceOfOthers(): f64 {
  let sum: f64 = 0;
  for (let item = unselected; item < unselectedEnd; item += 8) {
    const value = read(item + 4);
    sum += value * value * varianceOf(model.rowOf(load<u32>(item)));
  }
  return sum;
}

export function moveCell(at: usize, step: f64, gain: f64, share: f64): void {
  const before = read(model.evidence + at);
  const moved = read(model.weights + at) + step * share * (1 / (1 + before));
  inline.always(write(model.weights + at, moved));
  inline.always(write(model.evidence + at, before + gain * share * share));
}

export function moveSelected(cell: usize, step: f64, pull: f64): void {
  const share = model.shareAt(cell);
  for (let item = selected, end = selectedEnd; item < end; item += 8) {
    const value = read(item + 4);
    inline.always(moveCell(load<usize>(item) + cell, step * value, pull * (value * value), share));
  }
}

/** Returns the highest confidence among them. */
export function addOthersExactly(pull: f64): f64 {
  let highest: f64 = 0;
  for (let item = unselected; item < unselectedEnd; item += 8) {
    const row = model.rowOf(load<u32>(item));
    const gain = pull * (read(item + 4) * read(item + 4));
    for (let cell: usize = 0; cell < model.rowBytes; cell += 4) {
      write(row + cell, read(row + cell) + gain * (model.shareAt(cell) * model.shareAt(cell)));
    }
    const own = confidence(row);
    if (own > highest) highest = own;
  }
  return highest;
}

/** The gains of two values, rounded, in the low lanes. */
function sketchGains(values: v128, pulls: v128): v128 {
  const wide = f64x2.promote_low_f32x4(values);
  return f32x4.demote_f64x2_zero(f64x2.mul(pulls, f64x2.mul(wide, wide)));
}

/** Returns the highest estimate among them. It uses up their list. */
export function addOthersToSketch(pull: f64): f64 {
  let squares: f64 = 0;
  for (let cell: usize = 0; cell < model.rowBytes; cell += 4)
    squares += model.shareAt(cell) * model.shareAt(cell);
  const first = unselected;
  const end = unselectedEnd;
  const pulls = f64x2.splat(pull * squares);
  const salts = i32x4.splat(model.sketchSalt);
  const widths = i32x4.splat(model.otherCells);
  const sketch = model.others;
  // Each item becomes the offset of its cell and a signed gain.
  for (let item = first; item < end; item += 32) {
    const front = v128.load(item);
    const back = v128.load(item, 16);
    const hashes = mixLanes(v128.xor(i32x4.shuffle(front, back, 0, 2, 4, 6), salts));
    const cells = i32x4.shl(reduceLanes(i32x4.shl(i32x4.shr_u(hashes, 1), 1), widths), 2);
    const values = f32x4.shuffle(front, back, 1, 3, 5, 7);
    const low = sketchGains(values, pulls);
    const high = sketchGains(f64x2.shuffle(values, values, 1, 1), pulls);
    const gains = f32x4.pmin(f64x2.shuffle(low, high, 0, 2), f32x4.splat(f32(SKETCH_GAIN_MAX)));
    const signed = v128.xor(gains, i32x4.shl(hashes, 31));
    v128.store(item, i32x4.shuffle(cells, signed, 0, 4, 1, 5));
    v128.store(item, i32x4.shuffle(cells, signed, 2, 6, 3, 7), 16);
  }
  // Floats above zero are in the order of their bits.
  let highest: i32 = 0;
  for (let item = first; item < end; item += 8) {
    const cell = sketch + load<u32>(item);
    const sum = load<f32>(cell) + load<f32>(item, 4);
    store<f32>(cell, sum);
    highest = max(highest, reinterpret<i32>(sum) ^ (load<i32>(item, 4) & i32.MIN_VALUE));
  }
  return reinterpret<f32>(highest);
}
