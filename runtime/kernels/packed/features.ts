// Mirrors src/learners/packed/features.ts, in the work area.

import { PRESENCE } from "../../../src/features/ids";
import { CLASSIFIED_MAX, MISSING_SQUARES } from "../../../src/learners/packed/features";
import { MEAN_LENGTH, MEAN_SQUARES } from "../../../src/learners/packed/layout";
import { REGRESSION } from "../../../src/memory/layout";
import { BECOMES_DENSE } from "../../../src/structures/column-tracking";
import { RECORD_BYTES } from "../../../src/structures/columns";
import { WORK_BYTES_PER_NON_ZERO, WORK_BYTES_PER_OUTPUT } from "../../specs/packed";
import {
  exampleCount,
  idsOf,
  nonZerosOf,
  outputs,
  quantities,
  task,
  valuesOf,
  workArea,
} from "../lib/call";
import {
  isAlwaysPresent,
  isDense,
  isQuantity,
  isScaled,
  isZeroFar,
  presenceOf,
  scaleValue,
  skipBelow,
  varies,
} from "../lib/columns";
import { mix, mixLanes } from "../lib/hash";
import { clamp, limited, squareRoot, squash, squashLanes } from "../lib/math";
import { columnCounts, scoringState, tail } from "./model";

export let featureCount: u32 = 0;
/** The u32 keys, then their f64 values, which are padded with zeros to a multiple of four. */
export let keys: usize = 0;
export let scaledValues: usize = 0;
/** As in `Step`. */
export let squares: f64 = 0;
export let scale: f64 = 0;
export let length: f64 = 0;

/** Where the ones end, for a call that has no other value and no column; otherwise 0. */
let endOfOnes: usize = 0;
/** After the classes' shares. */
function featuresAt(): usize {
  return workArea() + WORK_BYTES_PER_OUTPUT * outputs();
}

/** In C, where room is scarce: how many features the work area is cut for. */
let featureRoom: u32 = 0;

/**
 * Returns the work area's size for the one example of a call in C. A value gives at most two
 * features, and so does a column that is absent and may be dense by the end of the call.
 */
export function cutWorkArea(): u32 {
  const end = tail() + RECORD_BYTES * load<u16>(columnCounts());
  const lastId = idsOf(1);
  let givers = nonZerosOf(0);
  for (let record = tail(), at = idsOf(0); record < end; record += RECORD_BYTES) {
    at = skipBelow(at, lastId, load<u32>(record));
    if (at < lastId && load<u32>(at) === load<u32>(record)) continue;
    givers += i32(isDense(record) || isQuantity(record) || presenceOf(record) > BECOMES_DENSE);
  }
  // A value of 0 is written, and only then left out of the count.
  featureRoom = 2 * givers + 1;
  return featuresAt() - workArea() + WORK_BYTES_PER_NON_ZERO * featureRoom;
}

function mixKeys(ids: usize, to: usize, bytes: usize, keySalt: u32): void {
  if (ASC_FEATURE_SIMD) {
    const salts = i32x4.splat(keySalt);
    for (let at: usize = 0; at < bytes; at += 16) {
      v128.store(to + at, mixLanes(v128.xor(v128.load(ids + at), salts)));
    }
  } else {
    for (let at: usize = 0; at < bytes; at += 4)
      store<u32>(to + at, mix(load<u32>(ids + at) ^ keySalt));
  }
}

function padValues(end: usize): void {
  v128.store(end, f64x2.splat(0));
  store<f64>(end, 0, 16);
}

/** Indicator features, the usual case, get their keys in one loop, and share one run of ones. */
export function prepareCall(keySalt: u32): void {
  const start = valuesOf(0);
  const bytes = valuesOf(exampleCount()) - start;
  const ones = f32x4.splat(1);
  let differences = i32x4.splat(load<u16>(columnCounts()));
  v128.store(start + bytes, ones);
  for (let at: usize = 0; at < bytes; at += 16) {
    differences = v128.or(differences, v128.xor(v128.load(start + at), ones));
  }
  endOfOnes = 0;
  if (v128.any_true(differences)) return;
  mixKeys(idsOf(0), featuresAt(), bytes, keySalt);
  let longest = 0;
  for (let example = 0; example < exampleCount(); example++)
    longest = max(longest, nonZerosOf(example));
  for (endOfOnes = featuresAt() + bytes + 16; longest-- > 0; endOfOnes += 8)
    store<f64>(endOfOnes, 1);
  padValues(endOfOnes);
}

/** The id goes where its key will be. */
function add(id: u32, value: f64, square: f64): void {
  squares += square;
  // A branch, so that the next feature's place need not wait for this one's divisions.
  if (value === 0) return;
  store<u32>(keys + (featureCount << 2), id);
  store<f64>(scaledValues + (featureCount++ << 3), value);
}

function addQuantity(record: usize, given: f64, mayBeZero: bool): void {
  const id = load<u32>(record);
  const isPresent = given !== 0 || (mayBeZero && !isZeroFar(record));
  const isClassifier = task() !== REGRESSION;
  if (isPresent && varies(record)) {
    const value = inline.always(scaleValue(record, given));
    inline.always(add(id, isClassifier ? limited(value, CLASSIFIED_MAX) : value, 1));
  }
  if (isPresent && isAlwaysPresent(record)) return;
  const surprise = f64(isPresent) - clamp(2 * presenceOf(record) - 0.5, 0, 1);
  const square = isClassifier && !isPresent ? MISSING_SQUARES : surprise * surprise;
  if (square > 0) add(mix(id + PRESENCE), surprise, square);
}

function addColumn(record: usize, given: f64): void {
  if (isScaled(record)) {
    const counts = isDense(record) ? varies(record) : given !== 0;
    inline.always(add(load<u32>(record), inline.always(scaleValue(record, given)), f64(counts)));
  } else {
    const value = squash(given);
    add(load<u32>(record), value, value * value);
  }
}

function squashAll(values: usize, count: u32, to: usize): void {
  for (let i: u32 = 0; i < count; i += 2) {
    const pair = f64x2.promote_low_f32x4(v128.load64_zero(values + (i << 2)));
    v128.store(to + (i << 3), inline.always(squashLanes(pair)));
  }
}

/** Returns how many features count towards the length. */
function addFeatures(ids: usize, values: usize, count: u32): u32 {
  const keysAt = keys;
  const valuesAt = scaledValues;
  const recordsEnd = tail() + RECORD_BYTES * load<u16>(columnCounts());
  // Far enough ahead that the features which the columns add never overtake them.
  const squashedAt = valuesAt + 16 * u32(load<u16>(columnCounts()));
  if (ASC_FEATURE_SIMD) squashAll(values, count, squashedAt);
  let plain: u32 = 0;
  featureCount = 0;
  squares = 0;
  for (let i: u32 = 0, record = tail(); ; record += RECORD_BYTES) {
    const columnId: u64 = record < recordsEnd ? u64(load<u32>(record)) : u64(u32.MAX_VALUE) + 1;
    let added = featureCount;
    let sum = squares;
    for (; i < count && u64(load<u32>(ids + (i << 2))) < columnId; i++) {
      const given = load<f32>(values + (i << 2));
      const isOne = !ASC_FEATURE_SIMD && given === 1;
      const value = ASC_FEATURE_SIMD ? load<f64>(squashedAt + (i << 3)) : isOne ? 1 : squash(given);
      sum += isOne ? 1 : value * value;
      store<u32>(keysAt + (added << 2), load<u32>(ids + (i << 2)));
      store<f64>(valuesAt + (added << 3), value);
      added += u32(given !== 0);
    }
    plain += added - featureCount;
    featureCount = added;
    squares = sum;
    if (record >= recordsEnd) break;
    const isListed = i < count && u64(load<u32>(ids + (i << 2))) === columnId;
    const given: f64 = isListed ? load<f32>(values + (i++ << 2)) : 0;
    if (isDense(record) && isQuantity(record))
      inline.always(addQuantity(record, given, isListed || quantities() === 0));
    else {
      inline.always(addColumn(record, given));
      plain += u32(given !== 0);
    }
  }
  return plain;
}

export function prepareFeatures(example: i32, keySalt: u32): void {
  let count: u32 = nonZerosOf(example);
  keys = featuresAt();
  if (ASC_FEATURE_SIMD && endOfOnes !== 0) {
    keys += idsOf(example) - idsOf(0);
    scaledValues = endOfOnes - (count << 3);
    featureCount = count;
    squares = f64(count);
  } else {
    const room = ASC_FEATURE_SIMD ? count + 2 * u32(load<u16>(columnCounts())) + 4 : featureRoom;
    scaledValues = keys + (room << 2);
    count = addFeatures(idsOf(example), valuesOf(example), count);
    if (ASC_FEATURE_SIMD) padValues(scaledValues + (featureCount << 3));
    mixKeys(keys, keys, featureCount << 2, keySalt);
  }
  const typical = task() === REGRESSION ? scoringState(MEAN_SQUARES) : 0;
  const chosen = typical > 0 ? typical : squares;
  scale = chosen > 0 ? 1 / squareRoot(chosen) : 0;
  length = squash(f64(count)) - scoringState(MEAN_LENGTH);
}
