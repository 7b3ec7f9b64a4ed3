// Mirrors src/learners/packed/update.ts.

import { HUBER } from "../../src/learners/loss-option";
import {
  GAIN,
  LENGTH_INTERCEPT,
  MEAN_LENGTH,
  MEAN_SQUARES,
  PACE,
  TABLE_STEPS_PER_UNIT,
  TAIL_SQUARES,
  TRUSTS_QUANTITIES,
  TYPICAL_WEIGHT,
} from "../../src/learners/packed/layout";
import {
  CAUTIOUS_RATE,
  CLASS_RESIDUAL_MIN,
  CLASSIFIER_STEP_MAX,
  COLLAPSE_WEIGHT,
  COLLAPSED_GAIN,
  INTERCEPT_RATE,
  INTERCEPT_STEP_SHARE,
  MEAN_EXAMPLES,
  PACE_MIN,
  PROBE_EXAMPLES,
  RATE_MAX,
  RESIDUAL_MAX,
  SAMPLED_GRADIENT,
  SAMPLED_RESIDUAL,
  SQUARES_MAX,
  STRIDE_MAX,
  TABLE_RATE,
  TAIL_RATE,
  UNSAMPLED_CLASSES,
  UNSAMPLED_EXAMPLES,
} from "../../src/learners/packed/update";
import {
  DICE_BITS,
  DICE_SIDES,
  GRADIENT_PARTS,
  INITIAL_SQUARES,
  RATE_PARTS,
  SQUARE_PARTS,
} from "../../src/learners/packed/weights";
import { BINARY, MULTICLASS, REGRESSION } from "../../src/memory/layout";
import { TRIAL_EXAMPLES } from "../../src/structures/column-tracking";
import { SETTINGS } from "../specs/packed";
import { adjustPace, nextGain, relativeWeight, timidityOf } from "./lib/adaptation";
import {
  classes,
  countExample,
  exampleBits,
  exampleCount,
  examplesLearned,
  isLearning,
  scoresOf,
  seed,
  setting,
  targetOf,
  task,
  weightOf,
  workArea,
} from "./lib/call";
import { observeColumns } from "./lib/column-tracking";
import { mix, reduce, salt } from "./lib/hash";
import { clamp, limited, logisticResidual, regressionResidual, squareRoot } from "./lib/math";
import { fillShares, scoreAt, setScore } from "./lib/scores";
import { length, prepareCall, prepareFeatures, scale, squares } from "./packed/features";
import { forget } from "./packed/forgetting";
import { fillConstants, fillRates, weightedSum } from "./packed/lookup";
import {
  columnCounts,
  gainOf,
  interceptsOf,
  setState,
  state,
  stateAt,
  tail,
  tailLength,
} from "./packed/model";
import { moveWeights, probe } from "./packed/weights";

export { areCanonical } from "./lib/examples";

let keySalt: u32 = 0;
/** As in `Step`. */
let rate: f64 = 0;
let stepMax: f64 = 0;
let onset: f64 = 0;

function addScores(scores: usize): void {
  for (let output = 0; output < classes(); output++) {
    const bias = interceptsOf(output);
    const intercept = f64(load<f32>(bias)) + f64(load<f32>(bias, 4 * LENGTH_INTERCEPT)) * length;
    const own = (weightedSum(output) * scale) / TABLE_STEPS_PER_UNIT + intercept;
    setScore(scores, output, scoreAt(scores, output) + own);
  }
}

function applyGain(scores: usize): void {
  const gain = gainOf();
  for (let output = 0; output < classes(); output++) {
    setScore(scores, output, scoreAt(scores, output) * gain);
  }
}

function setRates(weight: f64): void {
  const isRegressor = task() === REGRESSION;
  const caution = isRegressor || setting(SETTINGS.baseChecksum) >= 0 ? CAUTIOUS_RATE : 1;
  rate = min<f64>(setting(SETTINGS.rate) * caution * state(PACE), RATE_MAX);
  stepMax = isRegressor ? 1 / (squares * scale * scale + 1) : CLASSIFIER_STEP_MAX;
  if (weight > 1) stepMax /= weight;
  onset = isRegressor ? 0 : min(1.0, examplesLearned() / UNSAMPLED_EXAMPLES);
  fillRates(
    f64(TABLE_RATE * RATE_PARTS) * rate,
    i32(f64(TABLE_STEPS_PER_UNIT * RATE_PARTS) * stepMax),
  );
}

function moveIntercept(at: usize, residual: f64, value: f64): void {
  const gradient = residual * value;
  const sum = f64(load<f32>(at, 4)) + gradient * gradient;
  const own = (INTERCEPT_RATE * rate) / squareRoot(INITIAL_SQUARES + sum);
  const most = (INTERCEPT_STEP_SHARE * stepMax) / max(1.0, value * value);
  store<f32>(at, f32(f64(load<f32>(at)) + min(own, most) * gradient));
  store<f32>(at, f32(min(sum, SQUARES_MAX)), 4);
}

function moveOutput(output: i32, residual: f64, noise: u32): void {
  moveIntercept(interceptsOf(output), residual, 1);
  moveIntercept(interceptsOf(output) + 4 * LENGTH_INTERCEPT, residual, length);
  const sampled = onset * min(SAMPLED_RESIDUAL, SAMPLED_GRADIENT / scale);
  const stride = max(1, min(i32(sampled / abs(residual)), STRIDE_MAX));
  const before = state(TAIL_SQUARES);
  const tailRate = min(rate / squareRoot(INITIAL_SQUARES + before), stepMax);
  const added = moveWeights(
    output,
    reduce(mix(noise), stride),
    stride,
    residual * scale * f64(stride),
    i32(f64(TAIL_RATE * RATE_PARTS) * tailRate),
    noise,
    mix((exampleBits() & -PROBE_EXAMPLES) + output + keySalt) | 1,
  );
  setState(TAIL_SQUARES, min(before + f64(added) / SQUARE_PARTS / f64(tailLength()), SQUARES_MAX));
}

/** Of a model with one output. */
function residualOf(score: f64, target: f64): f64 {
  if (task() === BINARY) return logisticResidual(score, target);
  return limited(regressionResidual(score, target, setting(SETTINGS.loss) === HUBER), RESIDUAL_MAX);
}

/** Returns the probe. */
function moveOutputs(scores: usize, target: f64, weight: f64, noise: u32): i64 {
  const shares = workArea();
  const isMulticlass = task() === MULTICLASS;
  const total = isMulticlass ? fillShares(scores, shares) : 1;
  let probes: i64 = 0;
  setRates(weight);
  const least = classes() > UNSAMPLED_CLASSES ? onset * CLASS_RESIDUAL_MIN : 0;
  let pool = (least * f64(mix(noise) >>> DICE_BITS)) / DICE_SIDES;
  for (let output = 0, count = classes(); output < count; output++) {
    const own = isMulticlass
      ? f64(output === i32(target)) - scoreAt(shares, output) / total
      : residualOf(scoreAt(scores, 0), target);
    let residual = weight * own;
    if (abs(residual) < least) {
      pool += abs(residual);
      if (pool < least) continue;
      pool -= least;
      residual = copysign(least, residual);
    }
    if (residual === 0) continue;
    moveOutput(output, residual, mix(noise + output + 1));
    probes += probe;
  }
  return probes;
}

function adapt(scores: usize, target: f64, weight: f64, probes: i64): void {
  let sum = f64(probes) / GRADIENT_PARTS;
  if (task() !== REGRESSION) {
    const timidity = weight * timidityOf(scores, target, task() === BINARY, workArea());
    setState(GAIN, nextGain(state(GAIN), timidity));
    if (state(GAIN) < COLLAPSED_GAIN) sum += COLLAPSE_WEIGHT * timidity;
  }
  adjustPace(stateAt(PACE), sum, clamp(gainOf(), PACE_MIN, 1));
}

function score(example: i32): void {
  prepareFeatures(example, keySalt);
  addScores(scoresOf(example));
  applyGain(scoresOf(example));
}

function learn(example: i32): void {
  const scores = scoresOf(example);
  const examples = examplesLearned();
  const noise = mix(mix(exampleBits()) + keySalt);
  const weight = relativeWeight(stateAt(TYPICAL_WEIGHT), weightOf(example));
  prepareFeatures(example, keySalt);
  addScores(scores);
  observeColumns(
    tail(),
    tailLength(),
    columnCounts(),
    example,
    noise,
    state(TRUSTS_QUANTITIES) > 0,
  );
  const isRegressor = task() === REGRESSION;
  if (examples < TRIAL_EXAMPLES && !isRegressor) prepareFeatures(example, keySalt);
  const probes = moveOutputs(scores, targetOf(example), weight, noise);
  applyGain(scores);
  if (setting(SETTINGS.baseChecksum) < 0) adapt(scores, targetOf(example), weight, probes);
  const count = min(examples + 1, MEAN_EXAMPLES);
  setState(MEAN_LENGTH, state(MEAN_LENGTH) + length / count);
  if (isRegressor)
    setState(MEAN_SQUARES, state(MEAN_SQUARES) + (squares - state(MEAN_SQUARES)) / count);
  if (setting(SETTINGS.halfLife) > 0) forget(setting(SETTINGS.halfLife), noise);
  countExample();
}

export function run(): void {
  keySalt = salt(seed(), 0);
  fillConstants();
  if (ASC_FEATURE_SIMD) prepareCall(keySalt);
  for (let example = 0; example < exampleCount(); example++) {
    if (isLearning()) learn(example);
    else score(example);
  }
}
