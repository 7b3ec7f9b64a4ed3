import { exp } from "./math.js";

// Helpers over one score per class. `start` and `count` pick one example's run out of a batch's.

/** The class with the highest score; the first of them on a tie. */
export function argMax(scores: ArrayLike<number>, start = 0, count = scores.length): number {
  let best = 0;
  for (let k = 1; k < count; k++) if (scores[start + k] > scores[start + best]) best = k;
  return best;
}

/** A class's softmax probability is `exp(score - highest) / softmaxSum(scores, highest)`. */
export function softmaxSum(
  scores: ArrayLike<number>,
  highest: number,
  start = 0,
  count = scores.length,
): number {
  let sum = 0;
  for (let k = 0; k < count; k++) sum += exp(scores[start + k] - highest);
  return sum;
}

/** How far the likeliest class is ahead of the next. Two classes have one score, their difference. */
export function marginOf(
  scores: ArrayLike<number>,
  start: number,
  count: number,
  binary: boolean,
): number {
  if (binary) return Math.abs(scores[start]);
  const best = argMax(scores, start, count);
  let margin = count > 1 ? Number.POSITIVE_INFINITY : 0;
  for (let k = 0; k < count; k++) {
    if (k !== best) margin = Math.min(margin, scores[start + best] - scores[start + k]);
  }
  return margin;
}

export const MARGIN_PER_STRETCH = 4;

/**
 * What a personal part's correction is multiplied by, given its base's margin. The part learns on
 * the base's scores divided by this, so a few examples can overturn even a verdict the base is sure of.
 */
export function stretchOf(margin: number): number {
  return 1 + margin / MARGIN_PER_STRETCH;
}
