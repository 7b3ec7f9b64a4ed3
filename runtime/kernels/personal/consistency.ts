// Mirrors src/learners/personal/consistency.ts.

import { VARIANCE_MIN } from "../../../src/learners/personal/consistency";
import {
  BIAS_PRECISION,
  COUNT,
  EVIDENCE,
  FILLED,
  NOISE,
  OUTPUT_CELLS,
  STATE_CELLS,
  TAIL_PRECISION,
  TYPICAL_WEIGHT,
  VARIANCE,
  VARIETY,
  WIDTH,
} from "../../../src/learners/personal/layout";
import { SETTINGS } from "../../specs/c";
import { examplesLearned, outputs, setting } from "../lib/call";
import { areFinite } from "../lib/floats";
import { isWithin } from "../lib/math";
import {
  entries,
  locate,
  outputAt,
  outputCell,
  room,
  shape,
  state,
  stateAt,
  widthFor,
} from "./layout";
import { classOfRow, massOf } from "./rows";
import { entryAt, isTaken, precisionAt } from "./weights";

function isStateConsistent(): bool {
  return (
    areFinite(stateAt(0), STATE_CELLS) &&
    state(VARIANCE) >= VARIANCE_MIN &&
    min(state(TYPICAL_WEIGHT), state(NOISE)) > 0 &&
    state(TAIL_PRECISION) >= 0 &&
    isWithin(state(VARIETY), 0, 1)
  );
}

function isShapeConsistent(classes: i32): bool {
  if (shape(WIDTH) !== (examplesLearned() === 0 ? 0 : widthFor(shape(WIDTH)))) return false;
  locate();
  if (u32(shape(FILLED)) >= u32(max(1, room))) return false;
  for (let row = 0; row < shape(FILLED); row++) {
    if (classOfRow(row) >= classes || massOf(row) === 0) return false;
  }
  return true;
}

export function isPersonalConsistent(): bool {
  const classes = max(2, outputs());
  if (setting(SETTINGS.baseChecksum) < 0 || !areFinite(outputAt(0), OUTPUT_CELLS * classes))
    return false;
  if (!isStateConsistent() || !isShapeConsistent(classes)) return false;
  for (let k = 0; k < classes; k++) {
    if (min(outputCell(k, BIAS_PRECISION), outputCell(k, COUNT)) < 0) return false;
  }
  for (let i = 0; i < entries * outputs(); i++) {
    const entry = entryAt(0, i / entries, i);
    if (isTaken(entry) && (!areFinite(entry + 4 * EVIDENCE, 2) || precisionAt(entry) < 0))
      return false;
  }
  return true;
}
