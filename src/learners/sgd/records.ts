import { saturate } from "../../structures/math.js";
import { COUNT, INTERCEPT, MEAN, type Pool, SEEN, VARIANCE, WEIGHT } from "./layout.js";

// Weights are in the units of the raw inputs, but each step is the one that standardised inputs
// would give. A record is addressed by the index of its first cell.

/** A feature that is present more often than this is centred. */
export const DENSE = 0.9;
/** Makes up for the rounding of counts, so that a feature that is always there has a presence of 1. */
export const ROUNDING = 1.000001;

/** The share of examples that have the feature. */
export function presenceOf({ records, state }: Pool, at: number): number {
  return Math.min(1, records[at + COUNT] * (ROUNDING / state[SEEN]));
}

export function centreOf(pool: Pool, at: number): number {
  const presence = presenceOf(pool, at);
  return presence > DENSE ? presence * pool.records[at + MEAN] : 0;
}

/** The square of the feature's unit. It is 1 for a sparse binary feature, and 0 for a constant. */
export function spreadOf({ records }: Pool, at: number, centre: number): number {
  return records[at + VARIANCE] + records[at + MEAN] * (records[at + MEAN] - centre);
}

/** The square of the paper's importance: the standard deviation, zeros included, times the weight. */
export function importanceOf(pool: Pool, at: number): number {
  const presence = presenceOf(pool, at);
  const weight = pool.records[at + WEIGHT];
  return weight * weight * presence * spreadOf(pool, at, presence * pool.records[at + MEAN]);
}

export function moveIntercept({ state }: Pool, change: number): void {
  state[INTERCEPT] = saturate(state[INTERCEPT] + change);
}

/** Returns the change after rounding, which the intercept must make up for at the feature's centre. */
export function moveWeight({ records }: Pool, at: number, change: number): number {
  const before = records[at + WEIGHT];
  records[at + WEIGHT] = saturate(before + change);
  return records[at + WEIGHT] - before;
}

export function observe({ records }: Pool, at: number, value: number): void {
  const share = 1 / (records[at + COUNT] + 1);
  const distance = value - records[at + MEAN];
  records[at + COUNT]++;
  records[at + MEAN] += share * distance;
  records[at + VARIANCE] = saturate(
    (1 - share) * (records[at + VARIANCE] + share * distance * distance),
  );
}
