// Mirrors src/learners/personal/update.ts.

import { HUBER } from "../../../src/learners/loss-option";
import { FULL_SCORE, SPREAD, VOTE } from "../../../src/learners/personal/features";
import {
  BIAS,
  BIAS_PRECISION,
  GATE,
  NOISE,
  STREAK,
  TYPICAL_WEIGHT,
  WIDTH,
} from "../../../src/learners/personal/layout";
import {
  BIAS_VARIANCE,
  CURVATURE_MIN,
  ERROR_MAX,
  FEW_FEATURES,
  GATE_MAX,
  GATE_RATE,
  HUBER_ERROR_MAX,
  NOISE_MAX,
  NOISE_MIN,
  QUANTITY_CURVATURE,
  STREAK_MARGIN,
} from "../../../src/learners/personal/update";
import { PRECISION_MAX, WEIGHT_MAX } from "../../../src/learners/personal/weights";
import { REGRESSION } from "../../../src/memory/layout";
import { SETTINGS } from "../../specs/c";
import { relativeWeight } from "../lib/adaptation";
import * as call from "../lib/call";
import { clamp, exp, limited, squareRoot } from "../lib/math";
import { scoreAt } from "../lib/scores";
import { addToDouble, columns, doubleOf, featureCount, readFeatures, restTokens } from "./features";
import { forget } from "./forgetting";
import { deficitOf, follow, leadOf, meanExamples, noteBase, noteStreak } from "./labels";
import { outputCell, setOutputCell, setShape, setState, state, stateAt, widthFor } from "./layout";
import { chargePriors, mixPriors, tryPriors } from "./priors";
import { keepExample } from "./rows";
import { addScores, logTotalOf, placeOwnClasses, scoreOf, usualGate, voters } from "./score";
import { moveWeights, openWeights, shareOf } from "./weights";

export function initialisePersonal(): void {
  setState(TYPICAL_WEIGHT, 1);
  setState(NOISE, 1);
  mixPriors();
}

function moveOutput(output: i32, residual: f64, curvature: f64): void {
  const variance = 1 / (outputCell(output, BIAS_PRECISION) + 1.0 / BIAS_VARIANCE);
  const spread = variance + doubleOf(output, SPREAD);
  const share = shareOf(curvature, spread - variance);
  const precision = outputCell(output, BIAS_PRECISION) + share * curvature;
  const bias = outputCell(output, BIAS) + (share * residual) / (precision + 1.0 / BIAS_VARIANCE);
  setOutputCell(output, BIAS, limited(bias, WEIGHT_MAX));
  setOutputCell(output, BIAS_PRECISION, min<f64>(precision, PRECISION_MAX));
  moveWeights(output, residual, curvature, spread);
}

function learnQuantity(scores: usize, target: f64, weight: f64): void {
  addScores(scores);
  tryPriors();
  chargePriors(target, weight);
  const errorMax: f64 = call.setting(SETTINGS.loss) === HUBER ? HUBER_ERROR_MAX : ERROR_MAX;
  const limit = errorMax * squareRoot(state(NOISE));
  const error = limited(target - scoreAt(scores, 0), limit);
  const curvature = QUANTITY_CURVATURE * weight;
  moveOutput(0, curvature * error, curvature);
  setState(NOISE, clamp(follow(NOISE, error * error, meanExamples()), NOISE_MIN, f64(NOISE_MAX)));
}

function moveOutputs(label: i32, weight: f64): f64 {
  const total = logTotalOf(FULL_SCORE);
  let agreement: f64 = 0;
  for (let k = 0; k < voters(); k++) {
    const chance = exp(scoreOf(FULL_SCORE, k) - total);
    const residual = f64(k === label) - chance;
    const curvature = max(chance * (1 - chance), CURVATURE_MIN * abs(residual));
    agreement += residual * doubleOf(k, VOTE);
    const output = k + call.classes() - voters();
    if (output >= 0) moveOutput(output, weight * residual, weight * curvature);
  }
  return agreement;
}

function restrainTokens(scores: usize, label: i32): void {
  if (deficitOf(scores, label) <= -STREAK_MARGIN) {
    restTokens();
    return;
  }
  const share = min(1.0, FEW_FEATURES / f64(featureCount));
  for (let k = 0; k < call.classes(); k++) {
    addToDouble(k, FULL_SCORE, share * (scoreAt(scores, k) - doubleOf(k, FULL_SCORE)));
  }
}

function learnClass(scores: usize, label: i32, weight: f64): void {
  const lead = leadOf(scores);
  const deficit = deficitOf(scores, label);
  addScores(scores);
  const novelty = noteStreak(label);
  const isStreak = novelty < 1 || state(STREAK) > call.examplesLearned();
  const isRestrained = isStreak && featureCount > columns();
  if (isRestrained) restrainTokens(scores, label);
  const proof = isRestrained ? 0 : weight * novelty;
  tryPriors();
  chargePriors(f64(label), proof);
  const agreement = moveOutputs(label, weight);
  setState(GATE, clamp(state(GATE) + GATE_RATE * proof * agreement, -usualGate(), GATE_MAX));
  noteBase(label, lead, deficit);
  keepExample(label);
}

function learn(scores: usize): void {
  const weight = relativeWeight(stateAt(TYPICAL_WEIGHT), call.weightOf(0));
  if (call.task() === REGRESSION) learnQuantity(scores, call.targetOf(0), weight);
  else learnClass(scores, i32(call.targetOf(0)), weight);
  mixPriors();
  if (call.setting(SETTINGS.halfLife) > 0) forget(call.setting(SETTINGS.halfLife));
  call.countExample();
}

export function runPersonal(): void {
  const scores = call.scoresOf(0);
  if (call.isLearning() && call.examplesLearned() === 0) setShape(WIDTH, widthFor(columns()));
  openWeights();
  readFeatures();
  placeOwnClasses(scores);
  if (call.isLearning()) learn(scores);
  else addScores(scores);
}
