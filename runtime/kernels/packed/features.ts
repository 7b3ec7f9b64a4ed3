// Mirrors src/learners/packed/features.ts, in the work area.

import { RECORD_BYTES } from "../../../src/structures/columns";
import { exampleCount, idsOf, nonZerosOf, valuesOf, workArea } from "../lib/call";
import { mixLanes } from "../lib/hash";
import { squash } from "../lib/math";
import { isDense, isScaled, scaleValue } from "./columns";
import { columnCounts, tail } from "./model";

export let featureCount: u32 = 0;
/** The u32 keys, then their f64 values, which are padded with zeros to a multiple of four. */
export let keys: usize = 0;
export let scaledValues: usize = 0;
export let squares: f64 = 0;

/** Where the ones end, for a call that has no other value and no column; otherwise 0. */
let endOfOnes: usize = 0;

function mixKeys(ids: usize, to: usize, bytes: usize, keySalt: u32): void {
  const salts = i32x4.splat(keySalt);
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(to + at, mixLanes(v128.xor(v128.load(ids + at), salts)));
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
  mixKeys(idsOf(0), workArea(), bytes, keySalt);
  let longest = 0;
  for (let example = 0; example < exampleCount(); example++)
    longest = max(longest, nonZerosOf(example));
  for (endOfOnes = workArea() + bytes + 16; longest-- > 0; endOfOnes += 8) store<f64>(endOfOnes, 1);
  padValues(endOfOnes);
}

/** Writes the scaled values, and their ids where the keys will be. */
function scaleAroundColumns(ids: usize, values: usize, length: u32): void {
  const keysAt = keys;
  const valuesAt = scaledValues;
  let record = tail();
  const recordsEnd = record + RECORD_BYTES * load<u16>(columnCounts());
  let count: u32 = 0;
  let sum: f64 = 0;
  for (let i: u32 = 0; ; record += RECORD_BYTES) {
    const columnId: u64 = record < recordsEnd ? u64(load<u32>(record)) : u64(u32.MAX_VALUE) + 1;
    for (; i < length && u64(load<u32>(ids + (i << 2))) < columnId; i++, count++) {
      const value = inline.always(squash(load<f32>(values + (i << 2))));
      sum += value * value;
      store<u32>(keysAt + (count << 2), load<u32>(ids + (i << 2)));
      store<f64>(valuesAt + (count << 3), value);
    }
    if (record >= recordsEnd) break;
    let value: f64 = 0;
    if (i < length && u64(load<u32>(ids + (i << 2))) === columnId)
      value = load<f32>(values + (i++ << 2));
    if (isScaled(record)) {
      if (value !== 0 || isDense(record)) sum += 1;
      value = scaleValue(record, value);
    } else {
      value = inline.always(squash(value));
      sum += value * value;
    }
    if (value === 0) continue;
    store<u32>(keysAt + (count << 2), u32(columnId));
    store<f64>(valuesAt + (count++ << 3), value);
  }
  featureCount = count;
  squares = sum;
}

export function prepareFeatures(example: i32, keySalt: u32): void {
  const length = nonZerosOf(example);
  keys = workArea();
  if (endOfOnes !== 0) {
    keys += idsOf(example) - idsOf(0);
    scaledValues = endOfOnes - (length << 3);
    featureCount = length;
    squares = f64(length);
    return;
  }
  scaledValues = keys + ((length + i32(load<u16>(columnCounts())) + 4) << 2);
  scaleAroundColumns(idsOf(example), valuesOf(example), length);
  padValues(scaledValues + (featureCount << 3));
  mixKeys(keys, keys, featureCount << 2, keySalt);
}
