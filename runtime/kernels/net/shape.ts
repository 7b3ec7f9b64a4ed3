// Mirrors src/learners/net/shape.ts.

import {
  COLUMNS,
  FILLED,
  HAND,
  HIDDEN,
  RECORD_CELLS,
  ROOM,
  TAIL_CELLS,
} from "../../../src/learners/net/layout";
import {
  CELLS_PER_HIDDEN,
  GROUP,
  HIDDEN_MAX,
  HIDDEN_SHARE,
  HIDDEN_START,
  PROTOTYPES_MAX,
  TAIL_CELLS_MIN,
} from "../../../src/learners/net/shape";
import { outputs } from "../lib/call";
import { mix } from "../lib/hash";
import {
  arenaCells,
  biasesAt,
  blockBytes,
  blockOf,
  blocksAt,
  columns,
  hidden,
  locate,
  netSalt,
  outputOf,
  outputsAt,
  RECORD_BYTES,
  setShape,
  shape,
} from "./layout";

export function drawWeights(at: usize, count: i32, size: i32, key: u32): void {
  for (let i = 0; i < count; i++) {
    store<i16>(at + 2 * i, ((i32(mix(mix(key ^ netSalt) + i)) >> 16) * size) >> 15);
  }
}

export function freeCells(columnCount: i32, tailCells: i32): i32 {
  const paddedOutputs = outputs() + 1;
  return arenaCells() - tailCells - paddedOutputs - columnCount * (RECORD_CELLS + paddedOutputs);
}

function narrowShape(columnCount: i32, tailCells: i32): void {
  const free = freeCells(columnCount, tailCells);
  const unitCells = columnCount + 1 + outputs();
  const groups = i32((HIDDEN_SHARE * f64(free)) / f64(GROUP * unitCells) + 0.5);
  setShape(HIDDEN, min(hidden, GROUP * groups));
  const pairs = (free - shape(HIDDEN) * unitCells) / (columnCount + 2);
  setShape(ROOM, min(shape(ROOM), 2 * pairs));
  setShape(FILLED, min(shape(FILLED), shape(ROOM)));
  setShape(HAND, 0);
  locate();
}

export function startShape(): void {
  let tailCells = arenaCells() >> 1;
  while (tailCells >= 2 * TAIL_CELLS_MIN) tailCells >>= 1;
  setShape(TAIL_CELLS, tailCells);
  setShape(HIDDEN, max(HIDDEN_START, min(arenaCells() / CELLS_PER_HIDDEN, HIDDEN_MAX)) & -GROUP);
  setShape(ROOM, PROTOTYPES_MAX);
  locate();
  narrowShape(0, tailCells);
}

export function makeRoom(columnCount: i32, tailCells: i32): void {
  const oldHidden = hidden;
  const oldOutputs = outputsAt;
  const oldBiases = biasesAt;
  const oldBlocks = blocksAt;
  const oldBlockBytes = blockBytes;
  narrowShape(columnCount, tailCells);
  if (hidden === oldHidden && outputsAt === oldOutputs) return;
  for (let output = 0; output <= outputs(); output++) {
    memory.copy(outputOf(output), oldOutputs + 2 * output * oldHidden, 2 * hidden);
  }
  memory.copy(biasesAt + 2 * hidden, oldBiases + 2 * oldHidden, 2 * outputs());
  for (let column = 0; column < columns; column++) {
    const from = oldBlocks + column * oldBlockBytes;
    const to = blockOf(column);
    const rest = 2 * outputs() + shape(ROOM);
    memory.copy(to, from, RECORD_BYTES + 2 * hidden);
    memory.copy(to + RECORD_BYTES + 2 * hidden, from + RECORD_BYTES + 2 * oldHidden, rest);
  }
}

export function insertBlock(column: i32): void {
  makeRoom(columns + 1, shape(TAIL_CELLS));
  memory.copy(blockOf(column + 1), blockOf(column), (columns - column) * blockBytes);
  memory.fill(blockOf(column), 0, blockBytes);
  setShape(COLUMNS, columns + 1);
  locate();
}

export function removeBlock(column: i32): void {
  memory.copy(blockOf(column), blockOf(column + 1), (columns - 1 - column) * blockBytes);
  setShape(COLUMNS, columns - 1);
  locate();
}
