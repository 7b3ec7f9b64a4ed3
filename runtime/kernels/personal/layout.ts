// Mirrors src/learners/personal/layout.ts. Only C has the personal part as a kernel.

import {
  ENTRY_BYTES,
  MARK_BYTES,
  OUTPUT_CELLS,
  ROW_SHARE,
  ROWS_MAX,
  ROWS_PER_COLUMN,
  ROWS_WANTED,
  SHAPE_CELLS,
  SPARE_BYTES_MIN,
  STATE_CELLS,
  TABLE_SHARE,
  WIDTH,
} from "../../../src/learners/personal/layout";
import { REGRESSION } from "../../../src/memory/layout";
import { PARTS } from "../../specs/personal";
import { outputs, partAt, partLength, placePart, task } from "../lib/call";
import { read } from "../lib/floats";

export let entries = 0;
export let room = 0;
export let marksAt: usize = 0;
export let rowsAt: usize = 0;
export let tailAt: usize = 0;
export let tailBytes = 0;

export function layOutPersonal(start: usize, bytes: i32): usize {
  let end = placePart<f32>(PARTS.state, start, STATE_CELLS);
  end = placePart<i32>(PARTS.shape, end, SHAPE_CELLS);
  end = placePart<f32>(PARTS.outputs, end, OUTPUT_CELLS * max(2, outputs()));
  const least = ENTRY_BYTES * outputs() + SPARE_BYTES_MIN;
  return placePart<i8>(PARTS.arena, end, max(bytes - i32(end - start), least));
}

export function arena(): usize {
  return partAt(PARTS.arena);
}

export function stateAt(cell: i32): usize {
  return partAt(PARTS.state) + 4 * cell;
}

export function state(cell: i32): f64 {
  return read(stateAt(cell));
}

export function setState(cell: i32, value: f64): void {
  store<f32>(stateAt(cell), f32(value));
}

export function shape(cell: i32): i32 {
  return load<i32>(partAt(PARTS.shape) + 4 * cell);
}

export function setShape(cell: i32, value: i32): void {
  store<i32>(partAt(PARTS.shape) + 4 * cell, value);
}

export function outputAt(output: i32): usize {
  return partAt(PARTS.outputs) + 4 * OUTPUT_CELLS * output;
}

export function outputCell(output: i32, cell: i32): f64 {
  return read(outputAt(output) + 4 * cell);
}

export function setOutputCell(output: i32, cell: i32, value: f64): void {
  store<f32>(outputAt(output) + 4 * cell, f32(value));
}

/** How many rows of this size fit in the rows' share of the arena. */
function rowsOf(rowBytes: i32): i32 {
  return i32(ROW_SHARE * f64(partLength(PARTS.arena) - ENTRY_BYTES * outputs())) / rowBytes;
}

export function widthFor(columns: i32): i32 {
  return task() === REGRESSION ? 0 : max(0, min(rowsOf(ROWS_WANTED) - MARK_BYTES, columns));
}

export function locate(): void {
  const width = shape(WIDTH);
  const rowBytes = width + MARK_BYTES;
  const wanted = width === 0 ? 0 : ROWS_PER_COLUMN * width + 2 * outputs();
  room = min(min(wanted, ROWS_MAX), rowsOf(rowBytes));
  const tableBytes = TABLE_SHARE * f64(partLength(PARTS.arena) - room * rowBytes);
  entries = max(1, i32(tableBytes / ENTRY_BYTES / f64(outputs())));
  marksAt = arena() + ENTRY_BYTES * entries * outputs();
  rowsAt = marksAt + MARK_BYTES * room;
  tailAt = rowsAt + room * width;
  tailBytes = partLength(PARTS.arena) - i32(tailAt - arena());
}
