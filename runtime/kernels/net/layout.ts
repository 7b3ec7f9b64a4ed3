// Mirrors src/learners/net/layout.ts. Places are addresses, and the work area stands for the scratch.

import {
  ARENA_CELLS_MIN,
  COLUMNS,
  FILLED,
  HIDDEN,
  NEIGHBOURS,
  OUTPUT_DOUBLES,
  RECORD_CELLS,
  ROOM,
  SHAPE_CELLS,
  STATE_CELLS,
  TRIAL_SLOTS,
} from "../../../src/learners/net/layout";
import { PROTOTYPES_MAX } from "../../../src/learners/net/shape";
import { PARTS } from "../../specs/net";
import * as call from "../lib/call";
import { salt } from "../lib/hash";

export const RECORD_BYTES = 2 * RECORD_CELLS;
/** Lists in the work area are padded to this many cells, and one vector scans this many prototypes. */
export const LANES = ASC_FEATURE_SIMD ? 8 : 2;
export const BYTE_LANES = 16;

export let netSalt: u32 = 0;
export let columns = 0;
export let hidden = 0;
export let units = 0;
export let outputsAt: usize = 0;
export let biasesAt: usize = 0;
export let blocksAt: usize = 0;
export let blockBytes: usize = 0;

/** For each neighbour: an i32, two i16 and an f64. */
export let keysAt: usize = 0;
export let movesAt: usize = 0;
export let tugsAt: usize = 0;
export let sharesAt: usize = 0;
let doublesAt: usize = 0;
/** For each unit an i32 and an i16, and an i16 for each hidden one. */
export let sumsAt: usize = 0;
export let deltasAt: usize = 0;
export let activationsAt: usize = 0;
/** For each column two i16. */
export let inputsAt: usize = 0;
export let relevancesAt: usize = 0;
/** For each prototype an i32, which only vectors need, and for each token two. */
export let allKeysAt: usize = 0;
export let tokensAt: usize = 0;

export function layOutNet(start: usize, bytes: i32): usize {
  let end = call.placePart<f32>(PARTS.state, start, STATE_CELLS);
  end = call.placePart<i32>(PARTS.traces, end, call.outputs());
  end = call.placePart<i32>(PARTS.shape, end, SHAPE_CELLS);
  end = call.placePart<u16>(PARTS.trials, end, TRIAL_SLOTS);
  const cells = max(ARENA_CELLS_MIN + 4 * call.outputs(), (bytes - i32(end - start)) / 2);
  return call.placePart<i16>(PARTS.arena, end, cells);
}

export function arena(): usize {
  return call.partAt(PARTS.arena);
}

export function arenaCells(): i32 {
  return call.partLength(PARTS.arena);
}

export function shape(cell: i32): i32 {
  return load<i32>(call.partAt(PARTS.shape) + 4 * cell);
}

export function setShape(cell: i32, value: i32): void {
  store<i32>(call.partAt(PARTS.shape) + 4 * cell, value);
}

export function stateAt(cell: i32): usize {
  return call.partAt(PARTS.state) + 4 * cell;
}

export function state(cell: i32): f64 {
  return f64(load<f32>(stateAt(cell)));
}

export function setState(cell: i32, value: f64): void {
  store<f32>(stateAt(cell), f32(value));
}

/** One of an output's doubles. */
export function doubleOf(output: i32, which: i32): f64 {
  return load<f64>(doublesAt + 8 * (OUTPUT_DOUBLES * output + which));
}

export function setDouble(output: i32, which: i32, value: f64): void {
  store<f64>(doublesAt + 8 * (OUTPUT_DOUBLES * output + which), value);
}

function roundUp(count: i32, multiple: i32): i32 {
  return (count + multiple - 1) & -multiple;
}

function locateWork(): void {
  keysAt = call.workArea();
  movesAt = keysAt + 4 * NEIGHBOURS;
  tugsAt = movesAt + 2 * NEIGHBOURS;
  sharesAt = tugsAt + 2 * NEIGHBOURS;
  doublesAt = sharesAt + 8 * NEIGHBOURS;
  sumsAt = doublesAt + 8 * OUTPUT_DOUBLES * call.outputs();
  deltasAt = sumsAt + 4 * roundUp(units, LANES);
  activationsAt = deltasAt + 2 * roundUp(units, LANES);
  inputsAt = activationsAt + 2 * hidden;
  relevancesAt = inputsAt + 2 * roundUp(columns + 1, LANES);
  allKeysAt = relevancesAt + 2 * roundUp(columns + 1, LANES);
  tokensAt = allKeysAt + (ASC_FEATURE_SIMD ? 4 * roundUp(shape(ROOM), BYTE_LANES) : 0);
}

export function locate(): void {
  netSalt = salt(call.seed(), 0);
  columns = shape(COLUMNS);
  hidden = shape(HIDDEN);
  units = hidden + call.outputs();
  outputsAt = arena() + 2 * shape(ROOM);
  biasesAt = outputOf(call.outputs());
  blocksAt = arena() + roundUp(i32(biasesAt - arena()) + 2 * units, 4);
  blockBytes = roundUp(RECORD_BYTES + 2 * units + shape(ROOM), 4);
  locateWork();
}

export function outputOf(output: i32): usize {
  return outputsAt + 2 * output * hidden;
}

/** A column's block, which starts with its record. */
export function blockOf(column: i32): usize {
  return blocksAt + column * blockBytes;
}

export function valuesOf(column: i32): usize {
  return blockOf(column) + RECORD_BYTES + 2 * units;
}

export function inputOf(column: i32): i32 {
  return load<i16>(inputsAt + 2 * column);
}

export function neighbourCount(): i32 {
  return min(shape(FILLED), NEIGHBOURS);
}

export function neighbourAt(rank: i32): i32 {
  return load<i32>(keysAt + 4 * rank) & (PROTOTYPES_MAX - 1);
}

export function sumOfLanes(lanes: v128): i32 {
  const halves = i32x4.add(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1);
}
