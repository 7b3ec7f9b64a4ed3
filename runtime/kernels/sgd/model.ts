// Mirrors src/learners/sgd/layout.ts and records.ts. A record is addressed by its first byte.

import { INTERCEPT, RECORD_CELLS } from "../../../src/learners/sgd/layout";
import { PARTS } from "../../specs/sgd";
import { partAt, partLength } from "../lib/call";
import { read, write } from "../lib/floats";
import { capacity, openTable } from "../lib/id-table";
import { saturate } from "../lib/math";

export const RECORD_BYTES = 4 * RECORD_CELLS;
if (RECORD_BYTES !== sizeof<v128>()) ERROR("a record is read as one vector");

let state: usize = 0;
export let records: usize = 0;
export let steps: usize = 0;
/** For each slot. */
export let stepBytes: usize = 0;
export let touched: usize = 0;

export function openModel(): void {
  state = partAt(PARTS.state);
  records = partAt(PARTS.records);
  steps = partAt(PARTS.steps);
  touched = partAt(PARTS.touched);
  openTable(PARTS.poolSize, PARTS.poolIds, PARTS.poolIndex, 0, 1);
  stepBytes = (partLength(PARTS.steps) / capacity) << 2;
}

export function cell(which: usize): f64 {
  return load<f64>(state + 8 * which);
}

export function setCell(which: usize, value: f64): void {
  store<f64>(state + 8 * which, value);
}

export function moveIntercept(change: f64): void {
  setCell(INTERCEPT, saturate(cell(INTERCEPT) + change));
}

export function moveWeight(record: usize, change: f64): f64 {
  const before = read(record);
  write(record, before + change);
  return read(record) - before;
}
