// Where the parts of a packed model are.

import { INTERCEPT_CELLS } from "../../../src/learners/packed/layout";
import { RECORD_BYTES } from "../../../src/structures/columns";
import { PARTS } from "../../specs/packed";
import { partAt, partLength } from "../lib/call";

export function state(cell: usize): f64 {
  return load<f64>(partAt(PARTS.state) + 8 * cell);
}

export function setState(cell: usize, value: f64): void {
  store<f64>(partAt(PARTS.state) + 8 * cell, value);
}

export function interceptsOf(output: i32): usize {
  return partAt(PARTS.intercepts) + 4 * INTERCEPT_CELLS * output;
}

export function tableKeys(): usize {
  return partAt(PARTS.tableKeys);
}

export function tableCells(): usize {
  return partAt(PARTS.tableWeights);
}

export function tableEntries(): u32 {
  return partLength(PARTS.tableWeights);
}

export function columnCounts(): usize {
  return partAt(PARTS.columnCounts);
}

export function tail(): usize {
  return partAt(PARTS.tail);
}

export function tailLength(): u32 {
  return partLength(PARTS.tail);
}

/** The tail's first cells, which hold the columns' records. */
export function lentCells(): u32 {
  return u32(load<u16>(columnCounts(), 2)) * RECORD_BYTES;
}
