// Mirrors src/structures/scores.ts, over the classes in use.

import { classes } from "./call";
import { exp, expLanes } from "./math";

export function scoreAt(scores: usize, output: i32): f64 {
  return load<f64>(scores + (output << 3));
}

export function setScore(scores: usize, output: i32, score: f64): void {
  store<f64>(scores + (output << 3), score);
}

export function argMax(scores: usize, count: i32): i32 {
  let best = 0;
  for (let k = 1; k < count; k++) if (scoreAt(scores, k) > scoreAt(scores, best)) best = k;
  return best;
}

export function highestScore(scores: usize): f64 {
  return scoreAt(scores, argMax(scores, classes()));
}

export function softmaxSum(scores: usize, highest: f64): f64 {
  let sum: f64 = 0;
  for (let k = 0; k < classes(); k++) sum += exp(scoreAt(scores, k) - highest);
  return sum;
}

/** Writes `exp(score - highest)` for each class, and returns their sum. */
export function fillShares(scores: usize, shares: usize): f64 {
  const count = classes();
  const highest = highestScore(scores);
  let k = 0;
  if (ASC_FEATURE_SIMD) {
    for (; k + 1 < count; k += 2) {
      const gaps = f64x2.sub(v128.load(scores + 8 * k), f64x2.splat(highest));
      v128.store(shares + 8 * k, inline.always(expLanes(gaps)));
    }
  }
  for (; k < count; k++) setScore(shares, k, exp(scoreAt(scores, k) - highest));
  let sum: f64 = 0;
  for (k = 0; k < count; k++) sum += scoreAt(shares, k);
  return sum;
}
