// An example, split into the features that are selected and the others, and the passes over each.

import { outputs, workArea } from "../lib/call";
import { mixLanes, reduceLanes } from "../lib/hash";
import { findAll } from "../lib/id-table";
import {
  evidence,
  otherCells,
  others,
  read,
  rowBytes,
  rowOf,
  shareAt,
  sketchSalt,
  weights,
  write,
} from "./model";
import { confidence } from "./selection";

export let slots: usize = 0;
/** For each selected feature, the offset of its row and its value. */
let selected: usize = 0;
let selectedEnd: usize = 0;
let otherIds: usize = 0;
let otherValues: usize = 0;
let otherBytes: usize = 0;

export function findSlots(ids: usize, count: i32): void {
  const arrayBytes = (usize(count) << 2) + 16;
  slots = workArea();
  otherIds = slots + arrayBytes;
  otherValues = otherIds + arrayBytes;
  selected = otherValues + arrayBytes;
  findAll(ids, count, slots, otherIds);
}

export function listSelected(values: usize, count: i32): void {
  const found = slots;
  const stride = rowBytes;
  let end = selected;
  for (let at: usize = 0; at < usize(count) << 2; at += 4) {
    const slot = load<i32>(found + at);
    store<u32>(end, usize(slot) * stride);
    store<u32>(end, load<u32>(values + at), 4);
    end += usize(slot >= 0) << 3;
  }
  selectedEnd = end;
}

export function listOthers(ids: usize, values: usize, count: i32): void {
  const found = slots;
  const listedIds = otherIds;
  const listedValues = otherValues;
  let end: usize = 0;
  for (let at: usize = 0; at < usize(count) << 2; at += 4) {
    store<u32>(listedIds + end, load<u32>(ids + at));
    store<u32>(listedValues + end, load<u32>(values + at));
    end += (load<u32>(found + at) >>> 31) << 2;
  }
  otherBytes = end;
}

export function addSelected(score: f64, cell: usize): f64 {
  const column = weights + cell;
  let sum = score;
  for (let item = selected, end = selectedEnd; item < end; item += 8) {
    sum += read(column + load<u32>(item)) * read(item + 4);
  }
  return sum;
}

export function varianceOf(row: usize): f64 {
  if (rowBytes === 4) return 1 / (1 + read(row));
  let sum: f64 = 0;
  for (let cell: usize = 0; cell < rowBytes; cell += 4) {
    const share = shareAt(cell);
    if (share !== 0) sum += (share * share) / (1 + read(row + cell));
  }
  return sum;
}

export function addSelectedVariance(variance: f64): f64 {
  let sum = variance;
  for (let item = selected, end = selectedEnd; item < end; item += 8) {
    sum += read(item + 4) * read(item + 4) * inline.always(varianceOf(evidence + load<u32>(item)));
  }
  return sum;
}

export function varianceOfOthers(): f64 {
  let sum: f64 = 0;
  for (let at: usize = 0; at < otherBytes; at += 4) {
    const value = read(otherValues + at);
    sum += value * value * varianceOf(rowOf(load<u32>(otherIds + at)));
  }
  return sum;
}

export function moveCell(at: usize, step: f64, gain: f64, share: f64): void {
  const before = read(evidence + at);
  inline.always(write(weights + at, read(weights + at) + step * share * (1 / (1 + before))));
  inline.always(write(evidence + at, before + gain * share * share));
}

export function moveSelected(cell: usize, step: f64, pull: f64): void {
  const share = shareAt(cell);
  for (let item = selected, end = selectedEnd; item < end; item += 8) {
    const value = read(item + 4);
    inline.always(moveCell(load<usize>(item) + cell, step * value, pull * (value * value), share));
  }
}

/** Returns the highest confidence among them. */
export function addOthersExactly(pull: f64): f64 {
  let highest: f64 = 0;
  for (let at: usize = 0; at < otherBytes; at += 4) {
    const row = rowOf(load<u32>(otherIds + at));
    const gain = pull * (read(otherValues + at) * read(otherValues + at));
    for (let cell: usize = 0; cell < rowBytes; cell += 4) {
      write(row + cell, read(row + cell) + gain * (shareAt(cell) * shareAt(cell)));
    }
    const own = confidence(row);
    if (own > highest) highest = own;
  }
  return highest;
}

/** Returns the highest estimate among them. Their ids are overwritten. */
export function addOthersToSketch(pull: f64): f64 {
  let squares: f64 = 0;
  for (let output = 0; output < outputs(); output++) {
    squares += shareAt(output << 2) * shareAt(output << 2);
  }
  const cells = otherIds;
  const values = otherValues;
  const end = otherBytes;
  const salts = i32x4.splat(sketchSalt);
  const widths = i32x4.splat(otherCells);
  const firsts = i32x4.splat(i32(others));
  for (let at: usize = 0; at < end; at += 16) {
    const hashes = mixLanes(v128.xor(v128.load(cells + at), salts));
    const columns = reduceLanes(i32x4.shl(i32x4.shr_u(hashes, 1), 1), widths);
    // Each becomes the address of its cell, with its sign in the top bit.
    v128.store(
      cells + at,
      v128.or(i32x4.add(firsts, i32x4.shl(columns, 2)), i32x4.shl(hashes, 31)),
    );
  }
  let highest: f32 = 0;
  for (let at: usize = 0; at < end; at += 4) {
    const cell = load<u32>(cells + at) & 0x7fffffff;
    const sign = f64(1 | (load<i32>(cells + at) >> 31));
    const value = read(values + at);
    inline.always(write(cell, read(cell) + sign * (pull * (value * value) * squares)));
    const estimate = f32(sign) * load<f32>(cell);
    if (estimate > highest) highest = estimate;
  }
  return highest;
}
