import type { Example } from "../../features/example.js";
import { BINARY, MULTICLASS, REGRESSION } from "../../memory/layout.js";
import type { Scratch } from "../../memory/scratch.js";
import { areColumnsConsistent, observeColumns } from "../../structures/columns.js";
import { mix } from "../../structures/hash.js";
import { logisticResidual, regressionResidual } from "../../structures/loss.js";
import { clamp, exp, sqrt, squash } from "../../structures/math.js";
import { argMax, softmaxSum } from "../../structures/scores.js";
import { HUBER } from "../loss-option.js";
import { prepareFeatures } from "./features.js";
import { forget } from "./forgetting.js";
import {
  FORGETTING_CURSOR,
  INTERCEPT_CELLS,
  LENGTH_INTERCEPT,
  MEAN_LENGTH,
  MEAN_SQUARES,
  type Packed,
  TABLE_STEPS_PER_UNIT,
  TAIL_SQUARES,
} from "./layout.js";
import { INITIAL_SQUARES, moveWeights, RATE_PARTS, SQUARE_PARTS, weightedSum } from "./weights.js";

/** Sums of squares stop here, as the levels do, so that rates never sink to nothing. */
export const SQUARES_MAX = 256;
/** In table steps: `TABLE_STEPS_PER_UNIT` over the root of `INITIAL_SQUARES`. */
export const TABLE_RATE = 724;
/** In tail steps: five eighths of the table's rate, because the tail's cells are shared. */
export const TAIL_RATE = 10;
export const INTERCEPT_RATE = 0.2;
/** For squared loss, whose gradients are steeper, and for a personal part, which starts near right. */
export const CAUTIOUS_RATE = 0.5;
/**
 * An example with a residual and gradients far below these moves only every n-th feature, n times
 * as far. That is the same update on average, for a fraction of the work.
 */
export const SAMPLED_RESIDUAL = 5 / 16;
export const SAMPLED_GRADIENT = 3 / 64;
export const STRIDE_MAX = 1048576;
/** Of a regressor, in standard deviations of its target. */
export const RESIDUAL_MAX = 64;
export const MEAN_EXAMPLES = 4096;

/** Scaling to unit length drops an example's length, so the model gets it back as an intercept. */
export function lengthSignal(model: Packed, example: Example): number {
  return squash(example.end - example.start) - model.state[MEAN_LENGTH];
}

/**
 * What an example's scaled values are multiplied by, given the sum of their squares. A classifier
 * scales each example to unit length; a regressor scales all alike, because its effects add up.
 */
export function unitScale(model: Packed, squares: number): number {
  const typical = model.store.task === REGRESSION ? model.state[MEAN_SQUARES] : 0;
  const chosen = typical > 0 ? typical : squares;
  return chosen > 0 ? 1 / sqrt(chosen) : 0;
}

function addScores(
  model: Packed,
  features: Scratch,
  scale: number,
  length: number,
  scores: Float64Array,
): void {
  for (let output = 0; output < scores.length; output++) {
    const bias = INTERCEPT_CELLS * output;
    const intercept = model.intercepts[bias] + model.intercepts[bias + LENGTH_INTERCEPT] * length;
    const sum = weightedSum(model, features, output);
    scores[output] += (sum * scale) / TABLE_STEPS_PER_UNIT + intercept;
  }
}

export function scorePacked(
  model: Packed,
  example: Example,
  scores: Float64Array,
  features: Scratch,
): void {
  const scale = unitScale(model, prepareFeatures(model, example, features));
  addScores(model, features, scale, lengthSignal(model, example), scores);
}

function moveIntercept(intercepts: Float32Array, at: number, gradient: number, rate: number): void {
  const squares = intercepts[at + 1] + gradient * gradient;
  intercepts[at] += (INTERCEPT_RATE * rate * gradient) / sqrt(INITIAL_SQUARES + squares);
  intercepts[at + 1] = Math.min(squares, SQUARES_MAX);
}

function moveOutput(
  model: Packed,
  features: Scratch,
  output: number,
  residual: number,
  scale: number,
  length: number,
): void {
  const { state, store, step } = model;
  const rate =
    store.settings.rate *
    (store.task === REGRESSION || store.settings.baseChecksum >= 0 ? CAUTIOUS_RATE : 1);
  const bias = INTERCEPT_CELLS * output;
  moveIntercept(model.intercepts, bias, residual, rate);
  moveIntercept(model.intercepts, bias + LENGTH_INTERCEPT, residual * length, rate);
  const sampled =
    store.task === REGRESSION ? 0 : Math.min(SAMPLED_RESIDUAL, SAMPLED_GRADIENT / scale);
  const stride = clamp(sampled / Math.abs(residual), 1, STRIDE_MAX) | 0;
  step.tableRate = TABLE_RATE * RATE_PARTS * rate;
  // All tail cells are hit about as often, so one sum of squares serves them all.
  step.tailRate =
    ((TAIL_RATE * RATE_PARTS * rate) / sqrt(INITIAL_SQUARES + state[TAIL_SQUARES])) | 0;
  step.tailSquares = 0;
  moveWeights(model, features, output, stride, residual * scale * stride);
  state[TAIL_SQUARES] = Math.min(
    state[TAIL_SQUARES] + step.tailSquares / SQUARE_PARTS / model.tail.length,
    SQUARES_MAX,
  );
}

export function learnPacked(
  model: Packed,
  example: Example,
  target: number,
  weight: number,
  scores: Float64Array,
  features: Scratch,
): void {
  const { state, store } = model;
  const examples = store.examples[0];
  const noise = mix(mix(examples | 0) + model.keySalt);
  const squares = prepareFeatures(model, example, features);
  const scale = unitScale(model, squares);
  const length = lengthSignal(model, example);
  addScores(model, features, scale, length, scores);
  const highest = scores[argMax(scores)];
  const total = store.task === MULTICLASS ? softmaxSum(scores, highest) : 1;
  for (let output = 0; output < scores.length; output++) {
    let residual = weight;
    if (store.task === BINARY) residual *= logisticResidual(scores[0], target);
    else if (store.task === MULTICLASS)
      residual *= (output === target ? 1 : 0) - exp(scores[output] - highest) / total;
    else
      residual *= clamp(
        regressionResidual(scores[0], target, store.settings.loss === HUBER),
        -RESIDUAL_MAX,
        RESIDUAL_MAX,
      );
    model.step.noise = mix(noise + output + 1);
    if (residual !== 0) moveOutput(model, features, output, residual, scale, length);
  }
  const count = Math.min(examples + 1, MEAN_EXAMPLES);
  state[MEAN_LENGTH] += length / count;
  state[MEAN_SQUARES] += (squares - state[MEAN_SQUARES]) / count;
  observeColumns(model.columns, example, examples, noise);
  if (store.settings.halfLife > 0) forget(model, store.settings.halfLife, noise);
}

export function isPackedConsistent(model: Packed): boolean {
  const { state, intercepts } = model;
  let sound =
    areColumnsConsistent(model.columns) &&
    state[FORGETTING_CURSOR] < model.cells.length + model.tail.length;
  for (let i = 0; i < state.length; i++) sound = sound && state[i] >= 0 && state[i] < 1e10;
  for (let i = 1; i < intercepts.length; i += 2) sound = sound && intercepts[i] >= 0;
  return sound;
}
