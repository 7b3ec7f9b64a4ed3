// Mirrors src/structures/target-scale.ts. A personal part reads its base's scale.

import { HUBER } from "../../../src/learners/loss-option";
import {
  CLOSER,
  LAST_TARGET,
  MEAN,
  MEAN_MAX,
  MEMORY_EXAMPLES,
  OPENING_EXAMPLES,
  REACH,
  REACH_GROWTH,
  REACH_KEPT,
  REACH_MAX,
  REACH_MIN,
  TRUSTED_EXAMPLES,
  VARIANCE,
  VARIANCE_MAX,
  WEIGHT,
  WEIGHT_LIMIT,
} from "../../../src/structures/target-scale";
import { SETTINGS, WORDS } from "../../specs/c";
import { examplesLearned, setting, word } from "../lib/call";
import { read } from "../lib/floats";
import { clamp, isWithin, limited, saturate, squareRoot } from "../lib/math";

function doubleAt(cell: i32): usize {
  return word(WORDS.targetScale) + 8 * cell;
}

function floatOf(cell: i32): f64 {
  return read(word(WORDS.targetScale) + 4 * cell);
}

function setFloat(cell: i32, value: f64): void {
  store<f32>(word(WORDS.targetScale) + 4 * cell, f32(value));
}

export function targetMean(): f64 {
  return load<f64>(doubleAt(MEAN));
}

function variance(): f64 {
  return load<f64>(doubleAt(VARIANCE));
}

export function targetDeviation(): f64 {
  return squareRoot(variance());
}

function setMoments(mean: f64, spread: f64): void {
  store<f64>(doubleAt(MEAN), mean);
  store<f64>(doubleAt(VARIANCE), spread);
}

export function inUnitsOf(mean: f64, unit: f64, target: f64): f64 {
  return limited((target - mean) / unit, REACH_MAX);
}

export function standardiseTarget(target: f64, weight: f64): f64 {
  const examples = examplesLearned();
  const isOpening = examples < OPENING_EXAMPLES;
  if (isOpening && CLOSER * abs(target - floatOf(LAST_TARGET)) < targetDeviation()) {
    setFloat(WEIGHT, 0);
    setMoments(target, 0);
  }
  const before = targetDeviation();
  const kept = floatOf(WEIGHT) * (1 - 1.0 / MEMORY_EXAMPLES);
  let reach: f64 = REACH_MIN;
  if (examples > OPENING_EXAMPLES) reach = max(reach, floatOf(REACH) * REACH_KEPT);
  let counted = weight;
  let distance = target - targetMean();
  if (examples >= TRUSTED_EXAMPLES && before > 0) {
    const limit = reach * before;
    distance = limited(distance, limit);
    if (setting(SETTINGS.loss) !== HUBER)
      reach = max(reach, (REACH_GROWTH * abs(distance)) / before);
    if (kept > 0) counted = min(weight, kept);
  }
  if (isOpening) setFloat(LAST_TARGET, saturate(target));
  else setFloat(REACH, min<f64>(reach, REACH_MAX));
  const bounded = targetMean() + distance;
  const share = counted / (kept + counted);
  const step = share * distance;
  setFloat(WEIGHT, kept + counted);
  setMoments(targetMean() + step, (1 - share) * (variance() + step * distance));
  return variance() > 0 ? (bounded - targetMean()) / targetDeviation() : 0;
}

export function upgradeTargetScale(): void {
  setFloat(WEIGHT, clamp(load<f64>(doubleAt(0)), 0, MEMORY_EXAMPLES));
  setFloat(REACH, 0);
}

export function isTargetScaleConsistent(): bool {
  return (
    abs(load<f64>(doubleAt(0))) <= f64.MAX_VALUE &&
    abs(targetMean()) <= MEAN_MAX &&
    isWithin(variance(), 0, VARIANCE_MAX) &&
    floatOf(WEIGHT) >= 0 &&
    floatOf(WEIGHT) < WEIGHT_LIMIT
  );
}
