// Scales an example once, into the work area, where src/learners/packed/weights.ts does it on the
// way. Every output then reads the same keys and values.

import { workArea } from "../lib/call";
import { mixLanes } from "../lib/hash";
import { squash } from "../lib/math";
import { isDense, isScaled, RECORD_BYTES, scaleValue } from "./columns";
import { columnCounts, tail } from "./model";

export let featureCount: u32 = 0;
/** The u32 keys, then their f64 values, which are padded with zeros to a multiple of four. */
export let keys: usize = 0;
export let scaledValues: usize = 0;
export let squares: f64 = 0;

function areAllOnes(values: usize, length: u32): bool {
  let differences = i32x4.splat(0);
  let i: u32 = 0;
  for (; i + 4 <= length; i += 4) {
    differences = v128.or(differences, f32x4.ne(v128.load(values + (i << 2)), f32x4.splat(1)));
  }
  let ones = !v128.any_true(differences);
  for (; i < length; i++) ones = ones && load<f32>(values + (i << 2)) === 1;
  return ones;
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
    const columnId: u64 = record < recordsEnd ? u64(load<u32>(record)) : 0x100000000;
    for (; i < length && u64(load<u32>(ids + (i << 2))) < columnId; i++, count++) {
      const value = squash(load<f32>(values + (i << 2)));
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
      value = squash(value);
      sum += value * value;
    }
    if (value === 0) continue;
    store<u32>(keysAt + (count << 2), u32(columnId));
    store<f64>(valuesAt + (count++ << 3), value);
  }
  featureCount = count;
  squares = sum;
}

export function prepareFeatures(ids: usize, values: usize, length: u32, keySalt: u32): void {
  const columns = u32(load<u16>(columnCounts()));
  const roomBytes = ((length + columns + 4) & ~3) << 2;
  keys = workArea();
  scaledValues = keys + roomBytes;
  let source = ids;
  if (columns === 0 && areAllOnes(values, length)) {
    featureCount = length;
    squares = f64(length);
    const valuesAt = scaledValues;
    for (let i: u32 = 0; i < length; i += 2) v128.store(valuesAt + (i << 3), f64x2.splat(1));
  } else {
    scaleAroundColumns(ids, values, length);
    source = keys;
  }
  v128.store(scaledValues + (featureCount << 3), f64x2.splat(0));
  store<f64>(scaledValues + (featureCount << 3), 0, 16);
  const keysAt = keys;
  const salts = i32x4.splat(keySalt);
  for (let at: u32 = 0, end = featureCount << 2; at < end; at += 16) {
    v128.store(keysAt + at, mixLanes(v128.xor(v128.load(source + at), salts)));
  }
}
