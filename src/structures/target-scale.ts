import { fail, show } from "../errors.js";
import type { Store } from "../memory/store.js";
import { clamp, saturate, sqrt } from "./math.js";

// A regressor's running estimate of its targets' level and spread. Learners see targets in units of
// that spread, so one learning rate serves targets of any scale.

/** Doubles of the `targetScale` part. */
export const MEAN = 1;
export const VARIANCE = 2;
/** Floats in the place of its first double. The second is the last target at first, then the reach. */
export const WEIGHT = 0;
export const LAST_TARGET = 1;
export const REACH = 1;

/** The estimate follows about this many recent examples, so that it never freezes. */
export const MEMORY_EXAMPLES = 100000;
/** The first targets are taken on trust, so a few more look back on them. */
export const TRUSTED_EXAMPLES = 4;
export const OPENING_EXAMPLES = 8;
/** Two targets in a row that lie this many times closer than a deviation show an earlier one as wild. */
export const CLOSER = 100;
/** The reach is how many deviations out a target counts at most. */
export const REACH_MIN = 10;
export const REACH_MAX = 1000;
/** Each target lets the next be this much wilder for a while, so rare large ones open the scale. */
export const REACH_GROWTH = 4;
export const REACH_KEPT = 1 - 1 / 1500;

export const TARGET_MAX = 1e100;
/** Beyond all that such targets lead to. */
export const MEAN_MAX = 1e101;
export const VARIANCE_MAX = 1e203;
export const WEIGHT_LIMIT = 1e30;

export interface TargetScale {
  doubles: Float64Array;
  floats: Float32Array;
  /** With Huber's loss, wild targets are faults however often they come. */
  opens: boolean;
}

export function openTargetScale({ parts, method, settings }: Store): TargetScale {
  const doubles = parts.targetScale as Float64Array;
  const losses = method.options.filter((option) => option.name === "loss")[0]?.choices;
  return {
    doubles,
    floats: new Float32Array(doubles.buffer, doubles.byteOffset, 2),
    opens: losses?.[settings.loss] !== "huber",
  };
}

export function readTarget(target: unknown): number {
  if (typeof target !== "number" || !(Math.abs(target) <= TARGET_MAX)) {
    fail("INVALID_LABEL", `the target is ${show(target)}: give a finite number within ±1e100`);
  }
  return target;
}

export function targetMean({ doubles }: TargetScale): number {
  return doubles[MEAN];
}

export function targetDeviation({ doubles }: TargetScale): number {
  return sqrt(doubles[VARIANCE]);
}

/** What a personal part counts in, given its base's scale, which may have no spread. */
export function unitOf(scale: TargetScale): number {
  return targetDeviation(scale) || 1;
}

/** A personal part's target, given its base's scale. */
export function inUnitsOf(scale: TargetScale, target: number): number {
  return clamp((target - targetMean(scale)) / unitOf(scale), -REACH_MAX, REACH_MAX);
}

function restartIfWild(scale: TargetScale, target: number): void {
  const { doubles, floats } = scale;
  if (CLOSER * Math.abs(target - floats[LAST_TARGET]) < targetDeviation(scale)) {
    floats[WEIGHT] = doubles[VARIANCE] = 0;
    doubles[MEAN] = target;
  }
}

/** Takes a target into the estimate, after `examples` others, and returns it in the learner's units. */
export function standardiseTarget(
  scale: TargetScale,
  target: number,
  weight: number,
  examples: number,
): number {
  const { doubles, floats } = scale;
  const isOpening = examples < OPENING_EXAMPLES;
  if (isOpening) restartIfWild(scale, target);
  const before = targetDeviation(scale);
  const kept = floats[WEIGHT] * (1 - 1 / MEMORY_EXAMPLES);
  let reach =
    examples > OPENING_EXAMPLES ? Math.max(REACH_MIN, floats[REACH] * REACH_KEPT) : REACH_MIN;
  let counted = weight;
  let distance = target - doubles[MEAN];
  if (examples >= TRUSTED_EXAMPLES && before > 0) {
    distance = clamp(distance, -reach * before, reach * before);
    if (scale.opens) reach = Math.max(reach, (REACH_GROWTH * Math.abs(distance)) / before);
    if (kept > 0) counted = Math.min(weight, kept);
  }
  if (isOpening) floats[LAST_TARGET] = saturate(target);
  else floats[REACH] = Math.min(reach, REACH_MAX);
  const bounded = doubles[MEAN] + distance;
  const share = counted / (kept + counted);
  floats[WEIGHT] = kept + counted;
  doubles[MEAN] += share * distance;
  doubles[VARIANCE] = (1 - share) * (doubles[VARIANCE] + share * distance * distance);
  return doubles[VARIANCE] > 0 ? (bounded - doubles[MEAN]) / targetDeviation(scale) : 0;
}

/** Format 1 had a count of examples in the first double. */
export function upgradeTargetScale({ doubles, floats }: TargetScale): void {
  floats[WEIGHT] = clamp(doubles[0], 0, MEMORY_EXAMPLES);
  floats[REACH] = 0;
}

export function isTargetScaleConsistent({ doubles, floats }: TargetScale): boolean {
  const bounded = Math.abs(doubles[MEAN]) <= MEAN_MAX && doubles[VARIANCE] <= VARIANCE_MAX;
  return doubles[VARIANCE] >= 0 && bounded && floats[WEIGHT] >= 0 && floats[WEIGHT] < WEIGHT_LIMIT;
}
