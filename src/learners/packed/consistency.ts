import { GAIN_MAX, GAIN_MIN } from "../../structures/calibration.js";
import { areColumnsConsistent } from "../../structures/columns.js";
import { PACE_MAX, POWER, TRACE } from "../../structures/pace.js";
import {
  gainOf,
  MEAN_SQUARES,
  PACE,
  type Packed,
  scoringState,
  TYPICAL_WEIGHT,
  WAYS,
} from "./layout.js";
import { PACE_MIN } from "./update.js";
import { entryOf } from "./weights.js";

/** Far beyond any sum that learning reaches, and far within a float. */
export const SUM_MAX = 1e20;

function isWithin(value: number, low: number, high: number): boolean {
  return value >= low && value <= high;
}

function isStateConsistent(model: Packed): boolean {
  const { state, store } = model;
  for (let cell = 0; cell <= MEAN_SQUARES; cell++) {
    if (!isWithin(scoringState(model, cell), 0, SUM_MAX)) return false;
  }
  return (
    store.format === 1 ||
    (isWithin(state[TYPICAL_WEIGHT], 0, SUM_MAX) &&
      isWithin(gainOf(model), GAIN_MIN, GAIN_MAX) &&
      isWithin(state[PACE], PACE_MIN, PACE_MAX) &&
      isWithin(state[PACE + TRACE], -SUM_MAX, SUM_MAX) &&
      isWithin(state[PACE + POWER], 0, SUM_MAX))
  );
}

/** The kernel adds up a bucket's matches, where the JS path takes the first. */
function areKeysDistinct({ keys, cells }: Packed): boolean {
  for (let entry = 0; entry < cells.length; entry++) {
    const first = entryOf(keys, entry - (entry % WAYS), keys[entry]);
    if (cells[entry] !== 0 && first !== entry) return false;
  }
  return true;
}

export function isPackedConsistent(model: Packed): boolean {
  const { intercepts } = model;
  for (let i = 1; i < intercepts.length; i += 2) if (intercepts[i] < 0) return false;
  return isStateConsistent(model) && areColumnsConsistent(model.columns) && areKeysDistinct(model);
}
