// Mirrors src/learners/net/vote.ts. It works out every prototype's key, sixteen at a time, and then
// sorts only those below a bound, so that next to no branch depends on a distance.

import { FILLED, FLOOR, NEIGHBOURS, VOTE } from "../../../src/learners/net/layout";
import { PROTOTYPE_BITS, PROTOTYPES_MAX } from "../../../src/learners/net/shape";
import {
  CLASS_MASK,
  CREDIT_BITS,
  DISTANCE_MAX,
  DISTANCE_SHIFT,
  NO_KEY,
  SHIFT_COLUMNS,
  TARGET_STEPS,
  VOTE_ODDS,
} from "../../../src/learners/net/vote";
import { BINARY, MULTICLASS, REGRESSION } from "../../../src/memory/layout";
import * as call from "../lib/call";
import {
  allKeysAt,
  arena,
  BYTE_LANES,
  blockBytes,
  columns,
  doubleOf,
  inputsAt,
  keysAt,
  relevancesAt,
  setDouble,
  shape,
  sharesAt,
  state,
  valuesOf,
} from "./layout";

if (NEIGHBOURS !== 8) ERROR("the neighbours' keys fill two vectors");

export function distanceShift(): i32 {
  let shift = DISTANCE_SHIFT;
  for (let most = SHIFT_COLUMNS; most < columns; most *= 2) shift++;
  return shift;
}

export function markAt(prototype: i32): usize {
  return arena() + 2 * prototype;
}

export function labelOf(prototype: i32): f64 {
  const label = i32(load<i16>(markAt(prototype))) >> CREDIT_BITS;
  return call.task() === REGRESSION ? f64(label) / TARGET_STEPS : f64(label & CLASS_MASK);
}

export function neighbourCount(): i32 {
  return min(shape(FILLED), NEIGHBOURS);
}

export function neighbourAt(rank: i32): i32 {
  return load<i32>(keysAt + 4 * rank) & (PROTOTYPES_MAX - 1);
}

export function distanceAt(rank: i32): i32 {
  return load<i32>(keysAt + 4 * rank) >> PROTOTYPE_BITS;
}

export function shareAt(rank: i32): f64 {
  return load<f64>(sharesAt + 8 * rank);
}

/** As unsigned bytes. */
function differences(values: usize, input: usize): v128 {
  const own = v128.load(values);
  const given = v128.load8_splat(input);
  return i8x16.sub(i8x16.max_s(own, given), i8x16.min_s(own, given));
}

function storeKeys(first: i32, sums: v128, shift: i32): void {
  const places = i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3));
  const distances = i32x4.min_s(i32x4.shr_s(sums, shift), i32x4.splat(DISTANCE_MAX));
  v128.store(allKeysAt + 4 * first, i32x4.add(i32x4.shl(distances, PROTOTYPE_BITS), places));
}

/** The keys of sixteen prototypes. One multiplication weighs and adds the differences in two columns. */
function measureFrom(first: i32, floor: i32, shift: i32): void {
  const stride = blockBytes;
  const inputs = inputsAt;
  const relevances = relevancesAt;
  const zero = i8x16.splat(0);
  let sums0 = i32x4.splat(floor);
  let sums1 = sums0;
  let sums2 = sums0;
  let sums3 = sums0;
  let values = valuesOf(0) + first;
  for (let at = 0, end = 2 * columns; at < end; at += 4, values += 2 * stride) {
    const a = inline.always(differences(values, inputs + at));
    const b = inline.always(differences(values + stride, inputs + at + 2));
    const weights = v128.load32_splat(relevances + at);
    const low = interleaveLow(a, b);
    const high = interleaveHigh(a, b);
    sums0 = i32x4.add(sums0, i32x4.dot_i16x8_s(interleaveLow(low, zero), weights));
    sums1 = i32x4.add(sums1, i32x4.dot_i16x8_s(interleaveHigh(low, zero), weights));
    sums2 = i32x4.add(sums2, i32x4.dot_i16x8_s(interleaveLow(high, zero), weights));
    sums3 = i32x4.add(sums3, i32x4.dot_i16x8_s(interleaveHigh(high, zero), weights));
  }
  inline.always(storeKeys(first, sums0, shift));
  inline.always(storeKeys(first + 4, sums1, shift));
  inline.always(storeKeys(first + 8, sums2, shift));
  inline.always(storeKeys(first + 12, sums3, shift));
}

function interleaveLow(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

function interleaveHigh(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

/** Each of four lanes has two keys up to its second lowest, so eight keys are at most the highest of those. */
function boundOfNearest(end: usize): v128 {
  let lowest = i32x4.splat(NO_KEY);
  let second = lowest;
  for (let at = allKeysAt; at < end; at += 4 * BYTE_LANES) {
    const keys = i32x4.min_s(
      i32x4.min_s(v128.load(at), v128.load(at, 16)),
      i32x4.min_s(v128.load(at, 32), v128.load(at, 48)),
    );
    second = i32x4.min_s(second, i32x4.max_s(lowest, keys));
    lowest = i32x4.min_s(lowest, keys);
  }
  const halves = i32x4.max_s(second, i32x4.shuffle(second, second, 2, 3, 0, 1));
  return i32x4.max_s(halves, i32x4.shuffle(halves, halves, 1, 0, 3, 2));
}

/** A bit for each of sixteen keys that is at most the bound. */
function keysWithin(at: usize, bound: v128): i32 {
  const low = i16x8.narrow_i32x4_s(
    i32x4.gt_s(v128.load(at), bound),
    i32x4.gt_s(v128.load(at, 16), bound),
  );
  const high = i16x8.narrow_i32x4_s(
    i32x4.gt_s(v128.load(at, 32), bound),
    i32x4.gt_s(v128.load(at, 48), bound),
  );
  return i8x16.bitmask(i8x16.narrow_i16x8_s(low, high)) ^ 0xffff;
}

function sortNearest(end: usize): void {
  const bound = boundOfNearest(end);
  let near = i32x4.splat(NO_KEY);
  let far = near;
  for (let start = allKeysAt; start < end; start += 4 * 64) {
    let bits: u64 = 0;
    for (let i: usize = 0; i < 64 && start + 4 * i < end; i += BYTE_LANES) {
      bits |= u64(inline.always(keysWithin(start + 4 * i, bound))) << i;
    }
    for (; bits !== 0; bits &= bits - 1) {
      // Each place takes the new key or the one before its own, if either is lower.
      const key = v128.load32_splat(start + 4 * usize(ctz(bits)));
      far = i32x4.min_s(far, i32x4.max_s(key, i32x4.shuffle(near, far, 3, 4, 5, 6)));
      near = i32x4.min_s(near, i32x4.max_s(key, i32x4.shuffle(key, near, 3, 4, 5, 6)));
    }
  }
  v128.store(keysAt, near);
  v128.store(keysAt, far, 16);
}

function findNeighbours(): void {
  const filled = shape(FILLED);
  const shift = distanceShift();
  const floor = i32(state(FLOOR));
  let first = 0;
  for (; first < filled; first += BYTE_LANES) inline.always(measureFrom(first, floor, shift));
  for (let spare = filled; spare < first; spare++) store<i32>(allKeysAt + 4 * spare, NO_KEY);
  sortNearest(allKeysAt + 4 * first);
}

function shareOut(count: i32): void {
  let total: f64 = 0;
  for (let rank = 0; rank < count; rank++) {
    const nearness = f64(distanceAt(0)) / f64(distanceAt(rank));
    store<f64>(sharesAt + 8 * rank, nearness * nearness * (nearness * nearness));
    total += shareAt(rank);
  }
  for (let rank = 0; rank < count; rank++) store<f64>(sharesAt + 8 * rank, shareAt(rank) / total);
}

export function runVote(): void {
  const task = call.task();
  const count = neighbourCount();
  findNeighbours();
  shareOut(count);
  for (let output = 0; output < call.outputs(); output++) setDouble(output, VOTE, 0);
  for (let rank = 0; rank < count; rank++) {
    const label = labelOf(neighbourAt(rank));
    const output = task === MULTICLASS ? i32(label) : 0;
    const say = task === REGRESSION ? label : (task === BINARY ? 2 * label - 1 : 1) * VOTE_ODDS;
    setDouble(output, VOTE, doubleOf(output, VOTE) + shareAt(rank) * say);
  }
}
