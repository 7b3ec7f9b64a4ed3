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
