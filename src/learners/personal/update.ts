import type { Example } from "../../features/example.js";
import { REGRESSION } from "../../memory/layout.js";
import type { Scratch } from "../../memory/scratch.js";
import type { Store } from "../../memory/store.js";
import { relativeWeight } from "../../structures/example-weight.js";
import { clamp, exp, sqrt } from "../../structures/math.js";
import { HUBER } from "../loss-option.js";
import { doublesOf, FULL_SCORE, readFeatures, SPREAD, VOTE } from "./features.js";
import { forget } from "./forgetting.js";
import { deficitOf, leadOf, MEAN_EXAMPLES, noteBase, noteStreak } from "./labels.js";
import {
  BIAS,
  BIAS_PRECISION,
  FILLED,
  GATE,
  locate,
  NOISE,
  OUTPUT_CELLS,
  openPersonal,
  type Personal,
  SIGNATURE,
  STREAK,
  TYPICAL_WEIGHT,
  WIDTH,
  widthFor,
} from "./layout.js";
import { chargePriors, mixPriors, tryPriors } from "./priors.js";
import { keepRow, takeColumns } from "./rows.js";
import { addScores, classesOf, logTotalOf, placeOwnClasses, scoreOf, usualGate } from "./score.js";
import { moveWeights, PRECISION_MAX, shareOf, WEIGHT_MAX } from "./weights.js";

export const BIAS_VARIANCE = 3;
/** A sure mistake has almost no curvature, and would throw the weights far. It gets this much of its residual. */
export const CURVATURE_MIN = 1 / 4;
/** A regressor's priors are in units of its noise, and an example says as much as an even chance does. */
export const QUANTITY_CURVATURE = 1 / 4;
/** The most that the gate may add to the vote's usual strength, and how fast it moves. */
export const GATE_MAX = 8;
export const GATE_RATE = 0.05;
/** In roots of the noise: the most that a regressor's error counts, with squared and with Huber's loss. */
export const ERROR_MAX = 4;
export const HUBER_ERROR_MAX = 1.5;
/** In a streak, tokens rest once the label leads by this much. */
export const STREAK_MARGIN = 1 / 4;
/** The bias, which counts for little in a streak, would take most of a mistake from so few features. */
export const FEW_FEATURES = 12;
export const NOISE_MIN = 1e-12;
export const NOISE_MAX = 1e12;

export function initialisePersonal(store: Store): void {
  const model = openPersonal(store);
  model.state[TYPICAL_WEIGHT] = model.state[NOISE] = 1;
  mixPriors(model);
}

function moveOutput(
  model: Personal,
  scratch: Scratch,
  output: number,
  residual: number,
  curvature: number,
): void {
  const { outputs } = model;
  const at = OUTPUT_CELLS * output;
  const variance = 1 / (outputs[at + BIAS_PRECISION] + 1 / BIAS_VARIANCE);
  const spread = variance + scratch.doubles[doublesOf(scratch, output) + SPREAD];
  const share = shareOf(curvature, spread - variance);
  const precision = outputs[at + BIAS_PRECISION] + share * curvature;
  const bias = outputs[at + BIAS] + (share * residual) / (precision + 1 / BIAS_VARIANCE);
  outputs[at + BIAS] = clamp(bias, -WEIGHT_MAX, WEIGHT_MAX);
  outputs[at + BIAS_PRECISION] = Math.min(precision, PRECISION_MAX);
  moveWeights(model, scratch, output, residual, curvature, spread);
}

function learnQuantity(
  model: Personal,
  target: number,
  weight: number,
  scores: Float64Array,
  scratch: Scratch,
): void {
  const { state, store } = model;
  addScores(model, scratch, scores);
  tryPriors(model, scratch, 1);
  chargePriors(model, scratch, target, 1, weight);
  const limit = (store.settings.loss === HUBER ? HUBER_ERROR_MAX : ERROR_MAX) * sqrt(state[NOISE]);
  const error = clamp(target - scores[0], -limit, limit);
  moveOutput(model, scratch, 0, QUANTITY_CURVATURE * weight * error, QUANTITY_CURVATURE * weight);
  const examples = Math.min(store.examples[0] + 2, MEAN_EXAMPLES);
  const noise = state[NOISE] + (error * error - state[NOISE]) / examples;
  state[NOISE] = clamp(noise, NOISE_MIN, NOISE_MAX);
}

/** Returns the slope of the label's log likelihood in the strength of the vote. */
function moveOutputs(
  model: Personal,
  scratch: Scratch,
  outputs: number,
  label: number,
  weight: number,
): number {
  const classes = classesOf(model, outputs);
  const total = logTotalOf(model, scratch, FULL_SCORE, outputs);
  let agreement = 0;
  for (let k = 0; k < classes; k++) {
    const chance = exp(scoreOf(model, scratch, FULL_SCORE, k) - total);
    const residual = +(k === label) - chance;
    const curvature = Math.max(chance * (1 - chance), CURVATURE_MIN * Math.abs(residual));
    agreement += residual * scratch.doubles[doublesOf(scratch, k) + VOTE];
    const output = k + outputs - classes;
    if (output >= 0) moveOutput(model, scratch, output, weight * residual, weight * curvature);
  }
  return agreement;
}

/** After a move to a base with other columns, the rows start anew. */
function keepExample(model: Personal, scratch: Scratch, label: number): void {
  const { shape } = model;
  if (!model.room || !model.columns) return;
  if (shape[SIGNATURE] !== model.signature) shape[FILLED] = 0;
  shape[SIGNATURE] = model.signature;
  takeColumns(model, scratch);
  keepRow(model, label, 1, scratch);
}

/**
 * Labels that are all alike cannot tell a telling token from a common one. So in a streak, tokens
 * learn only what it takes to answer right, and from nearer the score that was given.
 */
function restrainTokens(
  model: Personal,
  label: number,
  scores: Float64Array,
  scratch: Scratch,
): void {
  if (deficitOf(model, scores, label) <= -STREAK_MARGIN) {
    model.moving = model.columns;
    return;
  }
  const share = Math.min(1, FEW_FEATURES / scratch.count);
  for (let k = 0; k < scores.length; k++) {
    const at = doublesOf(scratch, k) + FULL_SCORE;
    scratch.doubles[at] += share * (scores[k] - scratch.doubles[at]);
  }
}

/** Within a streak, anything that leans to the last label looks right, so it proves little. */
function learnClass(
  model: Personal,
  label: number,
  weight: number,
  scores: Float64Array,
  scratch: Scratch,
): void {
  const { state } = model;
  placeOwnClasses(model, scores);
  const lead = leadOf(model, scores);
  const deficit = deficitOf(model, scores, label);
  addScores(model, scratch, scores);
  const novelty = noteStreak(model, label);
  const isStreak = novelty < 1 || state[STREAK] > model.store.examples[0];
  const isRestrained = isStreak && scratch.count > model.columns;
  if (isRestrained) restrainTokens(model, label, scores, scratch);
  const proof = isRestrained ? 0 : weight * novelty;
  tryPriors(model, scratch, scores.length);
  chargePriors(model, scratch, label, scores.length, proof);
  const agreement = moveOutputs(model, scratch, scores.length, label, weight);
  state[GATE] = clamp(state[GATE] + GATE_RATE * proof * agreement, -usualGate(model), GATE_MAX);
  noteBase(model, label, lead, deficit);
  keepExample(model, scratch, label);
}

export function learnPersonal(
  model: Personal,
  example: Example,
  target: number,
  givenWeight: number,
  scores: Float64Array,
  scratch: Scratch,
): void {
  const { state, store } = model;
  const examples = store.examples[0];
  if (examples === 0) {
    model.shape[WIDTH] = widthFor(model, model.columns);
    locate(model);
  }
  const weight = relativeWeight(state, TYPICAL_WEIGHT, givenWeight, examples);
  readFeatures(model, example, scratch);
  (store.task === REGRESSION ? learnQuantity : learnClass)(model, target, weight, scores, scratch);
  mixPriors(model);
  if (store.settings.halfLife > 0) forget(model, scratch);
}
