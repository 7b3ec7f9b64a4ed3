import { clamp, sigmoid } from "./math.js";

// Each function is the loss's negative derivative in the score: the way and how far to move it.

/** `target` is 0 or 1. */
export function logisticResidual(score: number, target: number): number {
  return target ? sigmoid(-score) : -sigmoid(score);
}

/** Rennie's smoothed hinge: linear below a margin of 0, quadratic up to 1. `target` is 0 or 1. */
export function smoothedHingeResidual(score: number, target: number): number {
  return target ? clamp(1 - score, 0, 1) : -clamp(1 + score, 0, 1);
}

/** Huber's loss turns linear this many standard deviations of the target from the prediction. */
export const HUBER_THRESHOLD = 1.345;

export function regressionResidual(score: number, target: number, huber: boolean): number {
  return huber ? clamp(target - score, -HUBER_THRESHOLD, HUBER_THRESHOLD) : target - score;
}
