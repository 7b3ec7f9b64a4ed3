import { fail, show } from "../errors.js";
import { clamp, sqrt } from "./math.js";

// A regressor's running estimate of its targets' level and spread, in three cells. Learners see
// targets in units of that spread, so one learning rate serves targets of any scale.
const WEIGHT = 0;
const MEAN = 1;
const VARIANCE = 2;

/** The estimate follows about this many recent examples, so that it never freezes. */
const MEMORY_EXAMPLES = 100000;
/** Once there is an estimate, one wild target moves it only as one this many deviations out would. */
const OUTLIER_DEVIATIONS = 10;
const SETTLED_EXAMPLES = 30;

export function readTarget(target: unknown): number {
  if (typeof target !== "number" || !(Math.abs(target) <= 1e100)) {
    fail("INVALID_LABEL", `the target is ${show(target)}: give a finite number within ±1e100`);
  }
  return target;
}

export function targetMean(scale: Float64Array): number {
  return scale[MEAN];
}

export function targetDeviation(scale: Float64Array): number {
  return sqrt(scale[VARIANCE]);
}

/** Takes a target into the estimate, and returns it in the learner's units. */
export function standardiseTarget(scale: Float64Array, target: number): number {
  let distance = target - scale[MEAN];
  if (scale[WEIGHT] >= SETTLED_EXAMPLES && scale[VARIANCE] > 0) {
    const limit = OUTLIER_DEVIATIONS * targetDeviation(scale);
    distance = clamp(distance, -limit, limit);
  }
  const bounded = scale[MEAN] + distance;
  scale[WEIGHT] = Math.min(scale[WEIGHT] + 1, MEMORY_EXAMPLES);
  const share = 1 / scale[WEIGHT];
  scale[MEAN] += share * distance;
  scale[VARIANCE] = (1 - share) * (scale[VARIANCE] + share * distance * distance);
  return scale[VARIANCE] > 0 ? (bounded - scale[MEAN]) / targetDeviation(scale) : 0;
}

export function isTargetScaleConsistent(scale: Float64Array): boolean {
  const bounded = Math.abs(scale[MEAN]) <= 1e101 && scale[VARIANCE] <= 1e203;
  return scale[WEIGHT] >= 0 && scale[VARIANCE] >= 0 && bounded;
}
