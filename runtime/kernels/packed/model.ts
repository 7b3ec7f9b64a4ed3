// Where the parts of a packed model are.

import { GAIN, INTERCEPT_CELLS } from "../../../src/learners/packed/layout";
import { REGRESSION } from "../../../src/memory/layout";
import { RECORD_BYTES } from "../../../src/structures/columns";
import { PARTS } from "../../specs/packed";
import { format, partAt, partLength, task } from "../lib/call";

export function stateAt(cell: usize): usize {
  return partAt(PARTS.state) + 4 * cell;
}

export function state(cell: usize): f64 {
  return load<f32>(stateAt(cell));
}

export function scoringState(cell: usize): f64 {
  return format() > 1 ? state(cell) : load<f64>(partAt(PARTS.state) + 8 * cell);
}

export function gainOf(): f64 {
  return format() > 1 && task() !== REGRESSION ? state(GAIN) : 1;
}

export function setState(cell: usize, value: f64): void {
  store<f32>(stateAt(cell), f32(value));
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
