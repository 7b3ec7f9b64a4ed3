// Mirrors calibration.ts, example-weight.ts and pace.ts of src/structures. Cells are addresses of floats.

import {
  BOLDNESS_COST,
  EARLY_GAIN_EXAMPLES,
  EARLY_GAIN_RATE,
  GAIN_GRADIENT_MAX,
  GAIN_MAX,
  GAIN_MIN,
  GAIN_RATE,
} from "../../../src/structures/calibration";
import {
  WEIGHT_EXAMPLES,
  WEIGHT_HASTE,
  WEIGHT_MEMORY,
} from "../../../src/structures/example-weight";
import {
  AGREEMENT_MAX,
  AGREEMENT_NEEDED,
  PACE_MAX,
  PACE_RATE,
  POWER,
  POWER_EXAMPLES,
  POWER_MIN,
  PROBE_MAX,
  TRACE,
  TRACE_FADING,
} from "../../../src/structures/pace";
import { classes, examplesLearned } from "./call";
import { clamp, limited, logisticResidual, squareRoot } from "./math";
import { fillShares, scoreAt } from "./scores";

export function relativeWeight(cell: usize, weight: f64): f64 {
  const typical = f64(load<f32>(cell));
  if (weight === typical) return 1;
  const examples = examplesLearned();
  const share = max(
    weight / (weight + min<f64>(examples, WEIGHT_EXAMPLES) * typical),
    max(WEIGHT_HASTE / (examples + WEIGHT_HASTE), 1.0 / WEIGHT_MEMORY),
  );
  store<f32>(cell, f32((1 - share) * typical + share * weight));
  return weight / f64(load<f32>(cell));
}

/** `shares` is room for a double for each class. */
export function timidityOf(scores: usize, target: f64, isBinary: bool, shares: usize): f64 {
  if (isBinary) return logisticResidual(scoreAt(scores, 0), target) * scoreAt(scores, 0);
  const total = fillShares(scores, shares);
  let expected: f64 = 0;
  for (let k = 0; k < classes(); k++) expected += scoreAt(shares, k) * scoreAt(scores, k);
  return scoreAt(scores, i32(target)) - expected / total;
}

export function nextGain(gain: f64, timidity: f64): f64 {
  const gradient = timidity < 0 ? BOLDNESS_COST * timidity : timidity;
  const rate = GAIN_RATE + EARLY_GAIN_RATE / (examplesLearned() + EARLY_GAIN_EXAMPLES);
  const change = rate * limited(gradient, GAIN_GRADIENT_MAX);
  return clamp(gain * (1 + change), GAIN_MIN, GAIN_MAX);
}

export function adjustPace(cell: usize, given: f64, least: f64): void {
  const probe = limited(given, PROBE_MAX);
  const pace = f64(load<f32>(cell));
  const trace = f64(load<f32>(cell, 4 * TRACE));
  const before = f64(load<f32>(cell, 4 * POWER));
  const fading = TRACE_FADING * pace;
  const count = min<f64>(examplesLearned() + 2, POWER_EXAMPLES);
  const power = f32(before + (probe * probe - before) / count);
  store<f32>(cell, power, 4 * POWER);
  store<f32>(cell, f32(trace * (1 - fading) + probe), 4 * TRACE);
  const agreement = (probe * trace * squareRoot(2 * fading)) / (f64(power) + POWER_MIN);
  const change = PACE_RATE * (limited(agreement, AGREEMENT_MAX) - AGREEMENT_NEEDED);
  store<f32>(cell, f32(clamp(pace * (1 + change), least, PACE_MAX)));
}
