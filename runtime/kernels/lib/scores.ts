// Mirrors src/structures/scores.ts, over the classes in use.

import { classes } from "./call";
import { exp } from "./math";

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
  let highest = scoreAt(scores, 0);
  for (let k = 1; k < classes(); k++) highest = max(highest, scoreAt(scores, k));
  return highest;
}

export function softmaxSum(scores: usize, highest: f64): f64 {
  let sum: f64 = 0;
  for (let k = 0; k < classes(); k++) sum += exp(scoreAt(scores, k) - highest);
  return sum;
}
