// Finds weights in the table and the tail, and their rates, one at a time.

import { LEVEL_BITS, TAIL_STEP, WAYS } from "../../../src/learners/packed/layout";
import { TAIL_MULTIPLIER } from "../../../src/learners/packed/weights";
import { outputs } from "../lib/call";
import { reduce, signOf } from "../lib/hash";
import { featureCount, keys, scaledValues } from "./features";
import { lentCells, tableCells, tableEntries, tableKeys, tail, tailLength } from "./model";

let evenRate = 0;
let oddRate = 0;
let rateMax = 0;
let buckets: u32 = 0;
let firstBucket: u32 = 0;

export function fillRates(tableRate: f64, tableRateMax: i32): void {
  evenRate = i32(tableRate);
  oddRate = i32(tableRate * Math.SQRT1_2);
  rateMax = tableRateMax;
}

export function rateAt(level: i32): i64 {
  return min((level & 1 ? oddRate : evenRate) >> (level >> 1), rateMax);
}

export function fillConstants(): void {
  buckets = tableEntries() / WAYS / outputs();
}

export function openOutput(output: u32): void {
  firstBucket = output * buckets;
}

export function bucketOf(key: u32): u32 {
  return firstBucket + reduce(key, buckets);
}

export function keysOf(bucket: u32): usize {
  return tableKeys() + 4 * WAYS * bucket;
}

export function cellsOf(bucket: u32): usize {
  return tableCells() + 2 * WAYS * bucket;
}

export function waysWith(keysAt: usize, keyAt: usize): i32 {
  const key = load<u32>(keyAt);
  for (let way = 0; way < WAYS; way++) if (load<u32>(keysAt + 4 * way) === key) return 1 << way;
  return 0;
}

export function lightestOf(cells: usize): i32 {
  let least = i32.MAX_VALUE;
  for (let way = 0; way < WAYS; way++) {
    least = min(least, WAYS * abs(i32(load<i16>(cells + 2 * way)) >> LEVEL_BITS) + way);
  }
  return least;
}

export function tailCellAt(key: u32, output: u32): usize {
  const hashed = reduce((key + output) * TAIL_MULTIPLIER, tailLength());
  return tail() + (hashed < lentCells() ? hashed + (tailLength() >> 1) : hashed);
}

function stepsOf(keyAt: usize, output: u32): i32 {
  const key = load<u32>(keyAt);
  const bucket = bucketOf(key);
  const found = waysWith(keysOf(bucket), keyAt);
  if (found !== 0) return i32(load<i16>(cellsOf(bucket) + 2 * ctz(found))) >> LEVEL_BITS;
  return signOf(key) * TAIL_STEP * i32(load<i8>(tailCellAt(key, output)));
}

export function weightedSum(output: u32): f64 {
  // Alternate terms go to two sums, as they go to the two lanes of a vector.
  let sum: f64 = 0;
  let otherSum: f64 = 0;
  openOutput(output);
  for (let i: u32 = 0; i < featureCount; i++) {
    const steps = stepsOf(keys + 4 * i, output);
    const value = load<f64>(scaledValues + 8 * i);
    let next = sum;
    // Doubles are dear here, and most features are flags or tokens.
    if (steps !== 0)
      next += reinterpret<u64>(value) === reinterpret<u64>(1.0) ? f64(steps) : f64(steps) * value;
    sum = otherSum;
    otherSum = next;
  }
  return sum + otherSum;
}
