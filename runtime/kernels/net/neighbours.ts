// Finds and moves the nearest prototypes, with vectors. It works out every prototype's key, sixteen
// at a time, and then sorts only those below a bound, so that next to no branch depends on a
// distance. In a move, a vector holds one column of all eight neighbours.

import { INPUT_MAX } from "../../../src/learners/net/columns";
import { FILLED, NEIGHBOURS } from "../../../src/learners/net/layout";
import { MOVE_BITS } from "../../../src/learners/net/prototypes";
import { PROTOTYPE_BITS } from "../../../src/learners/net/shape";
import { DISTANCE_MAX, NO_KEY } from "../../../src/learners/net/vote";
import {
  allKeysAt,
  BYTE_LANES,
  blockBytes,
  columns,
  inputOf,
  inputsAt,
  keysAt,
  movesAt,
  neighbourAt,
  neighbourCount,
  relevancesAt,
  shape,
  sumOfLanes,
  tugsAt,
  valuesOf,
} from "./layout";

if (NEIGHBOURS !== 8) ERROR("the neighbours' keys fill two vectors");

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

export function findNeighbours(floor: i32, shift: i32): void {
  const filled = shape(FILLED);
  let first = 0;
  for (; first < filled; first += BYTE_LANES) inline.always(measureFrom(first, floor, shift));
  for (let spare = filled; spare < first; spare++) store<i32>(allKeysAt + 4 * spare, NO_KEY);
  sortNearest(allKeysAt + 4 * first);
}

/** Fills the lanes of the neighbours that a new net lacks. */
export function padNeighbours(): void {
  for (let rank = neighbourCount(); rank < NEIGHBOURS; rank++) {
    store<i32>(keysAt + 4 * rank, load<i32>(keysAt));
    store<i16>(movesAt + 2 * rank, 0);
    store<i16>(tugsAt + 2 * rank, 0);
  }
}

function gather(values: usize): v128 {
  let lanes = v128.load8_splat(values + neighbourAt(0));
  lanes = v128.load8_lane(values + neighbourAt(1), lanes, 1);
  lanes = v128.load8_lane(values + neighbourAt(2), lanes, 2);
  lanes = v128.load8_lane(values + neighbourAt(3), lanes, 3);
  lanes = v128.load8_lane(values + neighbourAt(4), lanes, 4);
  lanes = v128.load8_lane(values + neighbourAt(5), lanes, 5);
  lanes = v128.load8_lane(values + neighbourAt(6), lanes, 6);
  lanes = v128.load8_lane(values + neighbourAt(7), lanes, 7);
  return i16x8.extend_low_i8x16_s(lanes);
}

/** The nearest goes last, because it stands in for the neighbours that a new net lacks. */
function scatter(values: usize, lanes: v128): void {
  v128.store8_lane(values + neighbourAt(7), lanes, 14);
  v128.store8_lane(values + neighbourAt(6), lanes, 12);
  v128.store8_lane(values + neighbourAt(5), lanes, 10);
  v128.store8_lane(values + neighbourAt(4), lanes, 8);
  v128.store8_lane(values + neighbourAt(3), lanes, 6);
  v128.store8_lane(values + neighbourAt(2), lanes, 4);
  v128.store8_lane(values + neighbourAt(1), lanes, 2);
  v128.store8_lane(values + neighbourAt(0), lanes, 0);
}

export function moveInColumn(column: i32, dither: u32): i32 {
  const values = valuesOf(column);
  const own = inline.always(gather(values));
  const differences = i16x8.sub(i16x8.splat(i16(inputOf(column))), own);
  const products = i16x8.add(i16x8.mul(v128.load(movesAt), differences), i16x8.splat(i16(dither)));
  const moved = i16x8.add(own, i16x8.shr_s(products, MOVE_BITS));
  const bounded = i16x8.max_s(
    i16x8.min_s(moved, i16x8.splat(i16(INPUT_MAX))),
    i16x8.splat(i16(-INPUT_MAX)),
  );
  inline.always(scatter(values, bounded));
  return sumOfLanes(i32x4.dot_i16x8_s(v128.load(tugsAt), i16x8.abs(differences)));
}
