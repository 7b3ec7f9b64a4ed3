// Mirrors src/learners/packed/update.ts.

import { HUBER } from "../../src/learners/loss-option";
import {
  LENGTH_INTERCEPT,
  MEAN_LENGTH,
  MEAN_SQUARES,
  TABLE_STEPS_PER_UNIT,
  TAIL_SQUARES,
} from "../../src/learners/packed/layout";
import {
  CAUTIOUS_RATE,
  INTERCEPT_RATE,
  MEAN_EXAMPLES,
  RESIDUAL_MAX,
  SAMPLED_GRADIENT,
  SAMPLED_RESIDUAL,
  SQUARES_MAX,
  STRIDE_MAX,
  TABLE_RATE,
  TAIL_RATE,
} from "../../src/learners/packed/update";
import { INITIAL_SQUARES, RATE_PARTS, SQUARE_PARTS } from "../../src/learners/packed/weights";
import { BINARY, MULTICLASS, REGRESSION } from "../../src/memory/layout";
import { RECORD_BYTES, RECORDS_MAX } from "../../src/structures/columns";
import { SETTINGS } from "../specs/packed";
import * as call from "./lib/call";
import { mix, reduce, salt } from "./lib/hash";
import { clamp, exp, logisticResidual, regressionResidual, squareRoot, squash } from "./lib/math";
import { highestScore, scoreAt, softmaxSum } from "./lib/scores";
import { observeColumns } from "./packed/columns";
import { prepareCall, prepareFeatures, squares } from "./packed/features";
import { forget } from "./packed/forgetting";
import { columnCounts, interceptsOf, setState, state, tail, tailLength } from "./packed/model";
import { fillConstants, moveWeights, weightedSum } from "./packed/weights";

export { areCanonical } from "./lib/examples";

function learningRate(): f64 {
  return (
    call.setting(SETTINGS.rate) *
    (call.task() === REGRESSION || call.setting(SETTINGS.baseChecksum) >= 0 ? CAUTIOUS_RATE : 1)
  );
}

function unitScale(): f64 {
  const typical = call.task() === REGRESSION ? state(MEAN_SQUARES) : 0;
  const chosen = typical > 0 ? typical : squares;
  return chosen > 0 ? 1 / squareRoot(chosen) : 0;
}

function score(scores: usize, scale: f64, length: f64): void {
  for (let output = 0; output < call.classes(); output++) {
    const bias = interceptsOf(output);
    const intercept = f64(load<f32>(bias)) + f64(load<f32>(bias, 4 * LENGTH_INTERCEPT)) * length;
    const at = scores + (output << 3);
    store<f64>(
      at,
      load<f64>(at) + ((weightedSum(output) * scale) / TABLE_STEPS_PER_UNIT + intercept),
    );
  }
}

function moveIntercept(at: usize, gradient: f64, rate: f64): void {
  const sum = f64(load<f32>(at, 4)) + gradient * gradient;
  store<f32>(
    at,
    f32(
      f64(load<f32>(at)) + (INTERCEPT_RATE * rate * gradient) / squareRoot(INITIAL_SQUARES + sum),
    ),
  );
  store<f32>(at, f32(min(sum, SQUARES_MAX)), 4);
}

function moveOutput(output: i32, residual: f64, scale: f64, length: f64, noise: u32): void {
  const rate = learningRate();
  moveIntercept(interceptsOf(output), residual, rate);
  moveIntercept(interceptsOf(output) + 4 * LENGTH_INTERCEPT, residual * length, rate);
  const before = state(TAIL_SQUARES);
  const tailRate = i64((rate * (TAIL_RATE * RATE_PARTS)) / squareRoot(INITIAL_SQUARES + before));
  const sampled = call.task() === REGRESSION ? 0 : min(SAMPLED_RESIDUAL, SAMPLED_GRADIENT / scale);
  const stride = i32(clamp(sampled / abs(residual), 1, STRIDE_MAX));
  const skipped = reduce(mix(noise), stride);
  const added = moveWeights(
    output,
    skipped,
    stride,
    residual * scale * f64(stride),
    tailRate,
    noise,
  );
  setState(TAIL_SQUARES, min(before + f64(added) / SQUARE_PARTS / f64(tailLength()), SQUARES_MAX));
}

function learn(example: i32, scale: f64, length: f64, noise: u32): void {
  const scores = call.scoresOf(example);
  const target = call.targetOf(example);
  const highest = highestScore(scores);
  const total = call.task() === MULTICLASS ? softmaxSum(scores, highest) : 1;
  for (let output = 0; output < call.classes(); output++) {
    const own = scoreAt(scores, output);
    let residual = call.weightOf(example);
    if (call.task() === BINARY) residual *= logisticResidual(own, target);
    else if (call.task() === MULTICLASS)
      residual *= f64(f64(output) === target) - exp(own - highest) / total;
    else
      residual *= clamp(
        regressionResidual(own, target, call.setting(SETTINGS.loss) === HUBER),
        -RESIDUAL_MAX,
        RESIDUAL_MAX,
      );
    if (residual !== 0) moveOutput(output, residual, scale, length, mix(noise + output + 1));
  }
}

function followStream(example: i32, length: f64, noise: u32): void {
  const count = min(call.examplesLearned() + 1, MEAN_EXAMPLES);
  const meanSquares = state(MEAN_SQUARES);
  setState(MEAN_LENGTH, state(MEAN_LENGTH) + length / count);
  setState(MEAN_SQUARES, meanSquares + (squares - meanSquares) / count);
  const recordsMax = min<u32>(RECORDS_MAX, tailLength() / (2 * RECORD_BYTES));
  observeColumns(
    tail(),
    columnCounts(),
    recordsMax,
    call.idsOf(example),
    call.valuesOf(example),
    call.nonZerosOf(example),
    call.examplesLearned(),
    noise,
  );
  if (call.setting(SETTINGS.halfLife) > 0) forget(call.setting(SETTINGS.halfLife), noise);
}

export function run(): void {
  fillConstants(f64(TABLE_RATE * RATE_PARTS) * learningRate());
  const keySalt = salt(call.seed(), 0);
  prepareCall(keySalt);
  for (let example = 0; example < call.exampleCount(); example++) {
    prepareFeatures(example, keySalt);
    const scale = unitScale();
    const length = squash(f64(call.nonZerosOf(example))) - state(MEAN_LENGTH);
    score(call.scoresOf(example), scale, length);
    if (!call.isLearning()) continue;
    const noise = mix(mix(u32(u64(call.examplesLearned()))) + keySalt);
    learn(example, scale, length, noise);
    followStream(example, length, noise);
    call.countExample();
  }
}
