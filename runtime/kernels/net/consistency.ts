// Mirrors src/learners/net/consistency.ts, for C.

import { STATE_MAX } from "../../../src/learners/net/consistency";
import {
  CENTRE,
  COLUMNS,
  DEVIATION,
  FILLED,
  FLOOR,
  GATED,
  HAND,
  HIDDEN,
  LAYER,
  PACE,
  RELEVANCE,
  ROOM,
  SHAPE_CELLS,
  STATE_CELLS,
  TAIL_CELLS,
  TAIL_USED,
  UNIT,
} from "../../../src/learners/net/layout";
import { FLOOR_MAX, FLOOR_MIN, RELEVANCE_MIN } from "../../../src/learners/net/prototypes";
import { COLUMNS_MAX, GROUP, HIDDEN_MAX, PROTOTYPES_MAX } from "../../../src/learners/net/shape";
import { LEVEL_MASK } from "../../../src/learners/net/tail";
import { GATE_MAX, LAYER_GATE_MIN } from "../../../src/learners/net/update";
import { REGRESSION } from "../../../src/memory/layout";
import { PACE_MAX, TRACE } from "../../../src/structures/pace";
import { outputs, task } from "../lib/call";
import { areFinite } from "../lib/floats";
import { isWithin } from "../lib/math";
import { floatOf, tallyOf } from "./columns";
import { arena, arenaCells, blockBytes, blockOf, columns, locate, shape, state } from "./layout";
import { freeCells } from "./shape";
import { labelOf } from "./vote";

function isShapeSound(): bool {
  for (let cell = 0; cell < SHAPE_CELLS; cell++)
    if (u32(shape(cell)) > u32(arenaCells())) return false;
  const isBounded =
    shape(COLUMNS) <= COLUMNS_MAX && shape(HIDDEN) <= HIDDEN_MAX && shape(ROOM) <= PROTOTYPES_MAX;
  const isWhole = shape(HIDDEN) % GROUP === 0 && shape(ROOM) % 2 === 0 && shape(TAIL_CELLS) > 0;
  if (!isBounded || !isWhole || max(shape(FILLED), shape(HAND)) > shape(ROOM)) return false;
  locate();
  const usedCells = i32(blockOf(columns) - arena()) / 2 + shape(TAIL_CELLS);
  return freeCells(columns, shape(TAIL_CELLS)) >= 0 && usedCells <= arenaCells();
}

function isTailCounted(): bool {
  let used = 0;
  for (let cell = arenaCells() - shape(TAIL_CELLS); cell < arenaCells(); cell++) {
    if (load<i16>(arena() + 2 * cell) & LEVEL_MASK) used++;
  }
  return used === shape(TAIL_USED);
}

function isColumnSound(column: i32): bool {
  const record = blockOf(column);
  return (
    (column === 0 || load<u32>(record - blockBytes) < load<u32>(record)) &&
    areFinite(record + 4 * CENTRE, DEVIATION) &&
    min(floatOf(record, UNIT), floatOf(record, DEVIATION)) >= 0 &&
    tallyOf(record) >= 0 &&
    load<i16>(record, 2 * RELEVANCE) >= RELEVANCE_MIN
  );
}

function isStateSound(): bool {
  for (let cell = 0; cell < STATE_CELLS; cell++) {
    const size = cell === PACE + TRACE ? abs(state(cell)) : state(cell);
    if (!isWithin(size, 0, cell < GATED ? GATE_MAX : STATE_MAX)) return false;
  }
  const isFloorSound = isWithin(state(FLOOR), FLOOR_MIN, FLOOR_MAX);
  return state(LAYER) >= LAYER_GATE_MIN && state(PACE) <= PACE_MAX && isFloorSound;
}

export function isNetConsistent(): bool {
  if (!isShapeSound() || !isTailCounted() || !isStateSound()) return false;
  for (let column = 0; column < columns; column++) if (!isColumnSound(column)) return false;
  for (let prototype = 0; task() !== REGRESSION && prototype < shape(FILLED); prototype++) {
    if (i32(labelOf(prototype)) >= max(2, outputs())) return false;
  }
  return true;
}
