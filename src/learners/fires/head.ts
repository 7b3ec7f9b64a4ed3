import { clamp } from "../../structures/math.js";

/** Means stay within this, so that no product through a deep net overflows. */
export const MEAN_MAX = 1e6;
/** The paper starts a deviation at 1, and does not bound it above. */
const DEVIATION_MAX = 16;

/**
 * The part of a model that lies beyond its features' parameters. Those give each unit's sum a normal
 * distribution: the caller leaves the sums' means, then their variances, at the start of the scratch.
 */
export interface Head {
  /** The log odds of the positive class. */
  score(): number;
  /** Replaces each mean with the score's slope in it. */
  slopes(): void;
  /**
   * Climbs the log marginal likelihood of a label, -1 or 1, in the head's own parameters. Replaces
   * each mean with the slope in it, and each variance with twice the slope in it.
   */
  learn(sign: number, offset: number, rate: number): void;
}

export function movedMean(mean: number, change: number): number {
  return clamp(mean + change, -MEAN_MAX, MEAN_MAX);
}

export function movedDeviation(deviation: number, change: number): number {
  return clamp(deviation + change, 0, DEVIATION_MAX);
}
