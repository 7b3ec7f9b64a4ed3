// What a classifier's part notes about its labels, and about how the base scores them.

import { BINARY } from "../../memory/layout.js";
import { clamp } from "../../structures/math.js";
import { argMax } from "../../structures/scores.js";
import {
  COUNT,
  DEFICIT,
  LAST_LABEL,
  LEAD,
  OUTPUT_CELLS,
  type Personal,
  STREAK,
  VARIETY,
} from "./layout.js";

/** A running mean follows about this many examples. */
export const MEAN_EXAMPLES = 32;
export const VARIETY_EXAMPLES = 128;
/** So many examples of one class in a row are no surprise. */
export const STREAK_FREE = 6;
export const STREAK_MAX = 1024;
/** No lead or deficit counts as more than this. */
export const GAP_MAX = 32;

/** Takes in a label. Returns its novelty, which sinks from 1 as its streak goes on. */
export function noteStreak({ state, shape, store }: Personal, label: number): number {
  state[STREAK] = label + 1 === shape[LAST_LABEL] ? Math.min(state[STREAK] + 1, STREAK_MAX) : 1;
  shape[LAST_LABEL] = label + 1;
  const ratio = Math.min(1, STREAK_FREE / state[STREAK]);
  const novelty = ratio * ratio;
  state[VARIETY] += (novelty - state[VARIETY]) / Math.min(store.examples[0] + 1, VARIETY_EXAMPLES);
  return novelty;
}

/** How far the best of the base's scores lies above their mean. */
export function leadOf({ store }: Personal, scores: Float64Array): number {
  if (store.task === BINARY) return Math.abs(scores[0]) / 2;
  let sum = 0;
  for (let k = 0; k < scores.length; k++) sum += scores[k];
  return scores[argMax(scores)] - sum / scores.length;
}

/** How far scores put a class behind the best of the others. Below 0 if it leads. */
export function deficitOf({ store }: Personal, scores: Float64Array, label: number): number {
  if (store.task === BINARY) return label ? -scores[0] : scores[0];
  let best = -Number.MAX_VALUE;
  for (let k = 0; k < scores.length; k++) if (k !== label) best = Math.max(best, scores[k]);
  return best - scores[label];
}

/** Both means start as if from one example at 0. */
export function noteBase(model: Personal, label: number, lead: number, deficit: number): void {
  const { state, outputs, store } = model;
  const at = OUTPUT_CELLS * label;
  const count = Math.min(outputs[at + COUNT] + 1, MEAN_EXAMPLES);
  outputs[at + COUNT] = count;
  outputs[at + DEFICIT] += (clamp(deficit, 0, GAP_MAX) - outputs[at + DEFICIT]) / (count + 1);
  const examples = Math.min(store.examples[0] + 2, MEAN_EXAMPLES);
  state[LEAD] += (clamp(lead, 0, GAP_MAX) - state[LEAD]) / examples;
}
