// Mirrors src/learners/packed/consistency.ts, for C.

import { SUM_MAX } from "../../../src/learners/packed/consistency";
import {
  INTERCEPT_CELLS,
  MEAN_SQUARES,
  PACE,
  TYPICAL_WEIGHT,
  WAYS,
} from "../../../src/learners/packed/layout";
import { PACE_MIN } from "../../../src/learners/packed/update";
import { GAIN_MAX, GAIN_MIN } from "../../../src/structures/calibration";
import { PACE_MAX, POWER, TRACE } from "../../../src/structures/pace";
import { format, outputs } from "../lib/call";
import { areColumnsConsistent } from "../lib/columns";
import { areFinite, read } from "../lib/floats";
import { isWithin } from "../lib/math";
import { waysWith } from "./lookup";
import * as model from "./model";

function isSum(value: f64): bool {
  return isWithin(value, 0, SUM_MAX);
}

function isStateConsistent(): bool {
  for (let cell = 0; cell <= MEAN_SQUARES; cell++)
    if (!isSum(model.scoringState(cell))) return false;
  return (
    format() === 1 ||
    (isSum(model.state(TYPICAL_WEIGHT)) &&
      isWithin(model.gainOf(), GAIN_MIN, GAIN_MAX) &&
      isWithin(model.state(PACE), PACE_MIN, PACE_MAX) &&
      isSum(abs(model.state(PACE + TRACE))) &&
      isSum(model.state(PACE + POWER)))
  );
}

function areKeysDistinct(): bool {
  for (let entry: u32 = 0; entry < model.tableEntries(); entry++) {
    const keyAt = model.tableKeys() + 4 * entry;
    const way = entry % WAYS;
    const isTaken = load<i16>(model.tableCells() + 2 * entry) !== 0;
    if (isTaken && ctz(waysWith(keyAt - 4 * way, keyAt)) !== way) return false;
  }
  return true;
}

export function isPackedConsistent(): bool {
  const cells = INTERCEPT_CELLS * outputs();
  for (let i = 1; i < cells; i += 2) if (read(model.interceptsOf(0) + 4 * i) < 0) return false;
  return (
    areFinite(model.interceptsOf(0), cells) &&
    isStateConsistent() &&
    areColumnsConsistent(model.tail(), model.tailLength(), model.columnCounts()) &&
    areKeysDistinct()
  );
}
