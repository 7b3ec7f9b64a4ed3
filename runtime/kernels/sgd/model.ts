// Mirrors src/learners/sgd/layout.ts and records.ts. Cells are byte offsets here, and the positions
// of parts and settings are those of runtime/pool-kernel.ts.

import { partAt, partLength } from "../lib/call";
import { capacity, openTable } from "../lib/id-table";
import { saturate } from "../lib/math";

export const INTERCEPT: usize = 0;
export const SEEN: usize = 8;
export const AGE: usize = 16;
export const LIMIT: usize = 24;
export const ACTIVE: usize = 32;
export const RATES: usize = 56;
export const BATCH_INTERCEPT: usize = 64;
export const BATCH_RATE: usize = 72;
export const BATCH_FEATURES: usize = 80;

export const MEAN: usize = 4;
export const VARIANCE: usize = 8;
export const COUNT: usize = 12;

export const RATE = 0;
export const LOSS = 1;
export const BATCH_SIZE = 2;
export const VARIANT = 3;

export const DENSE: f64 = 0.9;
export const ROUNDING: f64 = 1.000001;

let state: usize = 0;
export let records: usize = 0;
export let steps: usize = 0;
/** For each slot. */
export let stepBytes: usize = 0;
export let touched: usize = 0;

export function openModel(): void {
  state = partAt(0);
  records = partAt(1);
  steps = partAt(2);
  touched = partAt(3);
  openTable(4);
  stepBytes = (partLength(2) / capacity) << 2;
}

export function cell(which: usize): f64 {
  return load<f64>(state + which);
}

export function setCell(which: usize, value: f64): void {
  store<f64>(state + which, value);
}

export function read(address: usize): f64 {
  return f64(load<f32>(address));
}

export function write(address: usize, value: f64): void {
  store<f32>(address, f32(abs(value) > 3e38 ? copysign(3e38, value) : value));
}

export function moveIntercept(change: f64): void {
  setCell(INTERCEPT, saturate(cell(INTERCEPT) + change));
}

export function moveWeight(record: usize, change: f64): f64 {
  const before = read(record);
  write(record, before + change);
  return read(record) - before;
}
