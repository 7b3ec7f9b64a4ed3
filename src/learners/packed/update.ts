import type { Example } from "../../features/example.js";
import { BINARY, MULTICLASS, REGRESSION } from "../../memory/layout.js";
import type { Scratch } from "../../memory/scratch.js";
import { nextGain, timidityOf } from "../../structures/calibration.js";
import { observeColumns, TRIAL_EXAMPLES } from "../../structures/column-tracking.js";
import { relativeWeight } from "../../structures/example-weight.js";
import { mix } from "../../structures/hash.js";
import { logisticResidual, regressionResidual } from "../../structures/loss.js";
import { clamp, exp, sqrt } from "../../structures/math.js";
import { adjustPace } from "../../structures/pace.js";
import { argMax, softmaxSum } from "../../structures/scores.js";
import { HUBER } from "../loss-option.js";
import { prepareFeatures } from "./features.js";
import { forget } from "./forgetting.js";
import {
  GAIN,
  gainOf,
  INTERCEPT_CELLS,
  LENGTH_INTERCEPT,
  MEAN_LENGTH,
  MEAN_SQUARES,
  PACE,
  type Packed,
  TABLE_STEPS_PER_UNIT,
  TAIL_SQUARES,
  TRUSTS_QUANTITIES,
  TYPICAL_WEIGHT,
} from "./layout.js";
import {
  DICE_BITS,
  DICE_SIDES,
  GRADIENT_PARTS,
  INITIAL_SQUARES,
  moveWeights,
  RATE_PARTS,
  SQUARE_PARTS,
  weightedSum,
} from "./weights.js";

/** Sums of squares stop here, as the levels do, so that rates never sink to nothing. */
export const SQUARES_MAX = 256;
/** In table steps: `TABLE_STEPS_PER_UNIT` over the root of `INITIAL_SQUARES`. */
export const TABLE_RATE = 724;
/** In tail steps: five eighths of the table's rate, because the tail's cells are shared. */
export const TAIL_RATE = 10;
export const INTERCEPT_RATE = 0.2;
/** For squared loss, whose gradients are steeper, and for a personal part, which starts near right. */
export const CAUTIOUS_RATE = 0.5;
/** The `rate` option times the pace stops here, where nearly every step is cut short anyway. */
export const RATE_MAX = 128;
/** The most that a classifier's weight moves for a gradient of 1. */
export const CLASSIFIER_STEP_MAX = 16;
/** An intercept may move this share of what a weight may. */
export const INTERCEPT_STEP_SHARE = 1 / 4;
/**
 * An example with a residual and gradients far below these moves only every n-th feature, n times
 * as far. That is the same update on average, for a fraction of the work.
 */
export const SAMPLED_RESIDUAL = 5 / 16;
export const SAMPLED_GRADIENT = 3 / 64;
/** Of more classes than this, most have a tiny residual. Only some of those move, as if it were this. */
export const UNSAMPLED_CLASSES = 16;
export const CLASS_RESIDUAL_MIN = 1 / 8;
/** A short stream needs every update, so sampling sets in over this many examples. */
export const UNSAMPLED_EXAMPLES = 1024;
export const STRIDE_MAX = 1048576;
/** Of a regressor, in standard deviations of its target. */
export const RESIDUAL_MAX = 64;
export const MEAN_EXAMPLES = 4096;
/** A probe's signs are drawn anew after this many examples, so that it is blind to no direction. */
export const PROBE_EXAMPLES = 4096;
/** A model that is too bold is fitting noise, so the pace may sink with the gain, as far as this. */
export const PACE_MIN = 0.5;
/** Below this gain the model has been plain wrong, as after a sudden change, and that joins the probe. */
export const COLLAPSED_GAIN = 1 / 4;
export const COLLAPSE_WEIGHT = 8;

function addScores(model: Packed, features: Scratch, scores: Float64Array): void {
  const { intercepts, step } = model;
  for (let output = 0; output < scores.length; output++) {
    const bias = INTERCEPT_CELLS * output;
    const intercept = intercepts[bias] + intercepts[bias + LENGTH_INTERCEPT] * step.length;
    const sum = weightedSum(model, features, output);
    scores[output] += (sum * step.scale) / TABLE_STEPS_PER_UNIT + intercept;
  }
}

/** A personal part's gain stays 1, so the base's scores come through as they are. */
function applyGain(model: Packed, scores: Float64Array): void {
  const gain = gainOf(model);
  for (let output = 0; output < scores.length; output++) scores[output] *= gain;
}

export function scorePacked(
  model: Packed,
  example: Example,
  scores: Float64Array,
  features: Scratch,
): void {
  prepareFeatures(model, example, features);
  addScores(model, features, scores);
  applyGain(model, scores);
}

/** Squared loss diverges if steps overshoot, so a regressor's never remove more than the error. */
function setRates(model: Packed, weight: number): void {
  const { state, step, store } = model;
  const isRegressor = store.task === REGRESSION;
  const caution = isRegressor || store.settings.baseChecksum >= 0 ? CAUTIOUS_RATE : 1;
  const squares = step.squares * step.scale * step.scale;
  step.rate = Math.min(store.settings.rate * caution * state[PACE], RATE_MAX);
  step.stepMax = (isRegressor ? 1 / (squares + 1) : CLASSIFIER_STEP_MAX) / Math.max(1, weight);
  step.tableRate = TABLE_RATE * RATE_PARTS * step.rate;
  step.tableRateMax = (TABLE_STEPS_PER_UNIT * RATE_PARTS * step.stepMax) | 0;
}

function moveIntercept(model: Packed, at: number, residual: number, value: number): void {
  const { intercepts, step } = model;
  const gradient = residual * value;
  const squares = intercepts[at + 1] + gradient * gradient;
  const rate = (INTERCEPT_RATE * step.rate) / sqrt(INITIAL_SQUARES + squares);
  const rateMax = (INTERCEPT_STEP_SHARE * step.stepMax) / Math.max(1, value * value);
  intercepts[at] += Math.min(rate, rateMax) * gradient;
  intercepts[at + 1] = Math.min(squares, SQUARES_MAX);
}

function onsetOf({ store }: Packed): number {
  return store.task === REGRESSION ? 0 : Math.min(1, store.examples[0] / UNSAMPLED_EXAMPLES);
}

function moveOutput(model: Packed, features: Scratch, output: number, residual: number): void {
  const { state, store, step } = model;
  const examples = store.examples[0];
  moveIntercept(model, INTERCEPT_CELLS * output, residual, 1);
  moveIntercept(model, INTERCEPT_CELLS * output + LENGTH_INTERCEPT, residual, step.length);
  const sampled = onsetOf(model) * Math.min(SAMPLED_RESIDUAL, SAMPLED_GRADIENT / step.scale);
  // At least 1 even for NaN, so that no state can make the loop endless.
  const stride = Math.max(1, Math.min(sampled / Math.abs(residual), STRIDE_MAX) | 0);
  // All tail cells are hit about as often, so one sum of squares serves them all.
  const tailRate = Math.min(step.rate / sqrt(INITIAL_SQUARES + state[TAIL_SQUARES]), step.stepMax);
  step.tailRate = (TAIL_RATE * RATE_PARTS * tailRate) | 0;
  step.probeSigns = mix((examples & -PROBE_EXAMPLES) + output + model.keySalt) | 1;
  step.tailSquares = 0;
  moveWeights(model, features, output, stride, residual * step.scale * stride);
  state[TAIL_SQUARES] = Math.min(
    state[TAIL_SQUARES] + step.tailSquares / SQUARE_PARTS / model.tail.length,
    SQUARES_MAX,
  );
}

function moveOutputs(
  model: Packed,
  features: Scratch,
  scores: Float64Array,
  target: number,
  weight: number,
  noise: number,
): void {
  const { task, settings } = model.store;
  const highest = scores[argMax(scores)];
  const total = task === MULTICLASS ? softmaxSum(scores, highest) : 1;
  const least = scores.length > UNSAMPLED_CLASSES ? onsetOf(model) * CLASS_RESIDUAL_MIN : 0;
  // Tiny residuals add up, from a random start, and the one that fills `least` moves for them all.
  let pool = (least * (mix(noise) >>> DICE_BITS)) / DICE_SIDES;
  setRates(model, weight);
  model.step.probe = 0;
  for (let output = 0; output < scores.length; output++) {
    let residual = weight;
    if (task === BINARY) residual *= logisticResidual(scores[0], target);
    else if (task === MULTICLASS)
      residual *= +(output === target) - exp(scores[output] - highest) / total;
    else {
      const error = regressionResidual(scores[0], target, settings.loss === HUBER);
      residual *= clamp(error, -RESIDUAL_MAX, RESIDUAL_MAX);
    }
    if (Math.abs(residual) < least) {
      pool += Math.abs(residual);
      if (pool < least) continue;
      pool -= least;
      residual = residual < 0 ? -least : least;
    }
    model.step.noise = mix(noise + output + 1);
    if (residual !== 0) moveOutput(model, features, output, residual);
  }
}

/** Moves the gain and the pace, given the scores that the example had, gain included. */
function adapt(model: Packed, scores: Float64Array, target: number, weight: number): void {
  const { state, store } = model;
  const examples = store.examples[0];
  let probe = model.step.probe / GRADIENT_PARTS;
  if (store.task !== REGRESSION) {
    const timidity = weight * timidityOf(scores, target, store.task === BINARY);
    state[GAIN] = nextGain(state[GAIN], timidity, examples);
    if (state[GAIN] < COLLAPSED_GAIN) probe += COLLAPSE_WEIGHT * timidity;
  }
  adjustPace(state, PACE, probe, clamp(gainOf(model), PACE_MIN, 1), examples);
}

export function learnPacked(
  model: Packed,
  example: Example,
  target: number,
  givenWeight: number,
  scores: Float64Array,
  features: Scratch,
): void {
  const { state, store, step } = model;
  const examples = store.examples[0];
  const noise = mix(mix(examples | 0) + model.keySalt);
  const weight = relativeWeight(state, TYPICAL_WEIGHT, givenWeight, examples);
  prepareFeatures(model, example, features);
  addScores(model, features, scores);
  observeColumns(model.columns, example, examples, noise, state[TRUSTS_QUANTITIES] > 0);
  const isRegressor = store.task === REGRESSION;
  // A first row's values mean something only once its columns have seen them. A regressor's target
  // has no scale yet either, and it is better off waiting for both.
  if (examples < TRIAL_EXAMPLES && !isRegressor) prepareFeatures(model, example, features);
  moveOutputs(model, features, scores, target, weight, noise);
  applyGain(model, scores);
  if (store.settings.baseChecksum < 0) adapt(model, scores, target, weight);
  const count = Math.min(examples + 1, MEAN_EXAMPLES);
  state[MEAN_LENGTH] += step.length / count;
  if (isRegressor) state[MEAN_SQUARES] += (step.squares - state[MEAN_SQUARES]) / count;
  if (store.settings.halfLife > 0) forget(model, store.settings.halfLife, noise);
}
