// Mirrors src/learners/packed/update.ts.

import {
  BINARY,
  classes,
  countExample,
  exampleCount,
  examplesLearned,
  idsOf,
  isLearning,
  MULTICLASS,
  nonZerosOf,
  REGRESSION,
  scoresOf,
  seed,
  setting,
  targetOf,
  task,
  valuesOf,
  weightOf,
} from "./lib/call";
import { mix, reduce, salt } from "./lib/hash";
import { clamp, exp, logisticResidual, regressionResidual, squareRoot, squash } from "./lib/math";
import { observeColumns } from "./packed/columns";
import { prepareCall, prepareFeatures, squares } from "./packed/features";
import { forget } from "./packed/forgetting";
import {
  columnCounts,
  intercepts,
  MEAN_LENGTH,
  MEAN_SQUARES,
  state,
  TAIL_SQUARES,
  tail,
  tailLength,
} from "./packed/model";
import { fillConstants, moveWeights, weightedSum } from "./packed/weights";

export { areCanonical } from "./lib/examples";

const RATE = 0;
const HALF_LIFE = 1;
const LOSS = 2;
const BASE_CHECKSUM = 3;
const HUBER: f64 = 3;
const INITIAL_SQUARES: f64 = 0.0078125;
const SQUARES_MAX: f64 = 256;

function learningRate(): f64 {
  return setting(RATE) * (task() === REGRESSION || setting(BASE_CHECKSUM) >= 0 ? 0.5 : 1);
}

function unitScale(): f64 {
  const typical = task() === REGRESSION ? load<f64>(state(), MEAN_SQUARES) : 0;
  const chosen = typical > 0 ? typical : squares;
  return chosen > 0 ? 1 / squareRoot(chosen) : 0;
}

function score(scores: usize, scale: f64, length: f64): void {
  for (let output = 0; output < classes(); output++) {
    const bias = intercepts() + (output << 4);
    const intercept = f64(load<f32>(bias)) + f64(load<f32>(bias, 8)) * length;
    const at = scores + (output << 3);
    store<f64>(at, load<f64>(at) + ((weightedSum(output) * scale) / 64 + intercept));
  }
}

function moveIntercept(at: usize, gradient: f64, rate: f64): void {
  const sum = f64(load<f32>(at, 4)) + gradient * gradient;
  store<f32>(
    at,
    f32(f64(load<f32>(at)) + (0.2 * rate * gradient) / squareRoot(INITIAL_SQUARES + sum)),
  );
  store<f32>(at, f32(min(sum, SQUARES_MAX)), 4);
}

function moveOutput(output: i32, residual: f64, scale: f64, length: f64, noise: u32): void {
  const rate = learningRate();
  moveIntercept(intercepts() + (output << 4), residual, rate);
  moveIntercept(intercepts() + (output << 4) + 8, residual * length, rate);
  const before = load<f64>(state(), TAIL_SQUARES);
  const tailRate = i64((rate * 10240) / squareRoot(INITIAL_SQUARES + before));
  const sampled = task() === REGRESSION ? 0 : min(0.3125, 0.046875 / scale);
  const stride = i32(clamp(sampled / abs(residual), 1, 1048576));
  const skipped = reduce(mix(noise), stride);
  const added = moveWeights(
    output,
    skipped,
    stride,
    residual * scale * f64(stride),
    tailRate,
    noise,
  );
  store<f64>(
    state(),
    min(before + f64(added) / 16777216 / f64(tailLength()), SQUARES_MAX),
    TAIL_SQUARES,
  );
}

function learn(example: i32, scale: f64, length: f64, noise: u32): void {
  const scores = scoresOf(example);
  const target = targetOf(example);
  let highest = load<f64>(scores);
  let total: f64 = 0;
  if (task() === MULTICLASS) {
    for (let k = 1; k < classes(); k++) highest = max(highest, load<f64>(scores + (k << 3)));
    for (let k = 0; k < classes(); k++) total += exp(load<f64>(scores + (k << 3)) - highest);
  }
  for (let output = 0; output < classes(); output++) {
    const own = load<f64>(scores + (output << 3));
    let residual = weightOf(example);
    if (task() === BINARY) residual *= logisticResidual(own, target);
    else if (task() === MULTICLASS)
      residual *= f64(f64(output) === target) - exp(own - highest) / total;
    else residual *= clamp(regressionResidual(own, target, setting(LOSS) === HUBER), -64, 64);
    if (residual !== 0) moveOutput(output, residual, scale, length, mix(noise + output + 1));
  }
}

function followStream(example: i32, length: f64, noise: u32): void {
  const count = min(examplesLearned() + 1, 4096);
  const meanSquares = load<f64>(state(), MEAN_SQUARES);
  store<f64>(state(), load<f64>(state(), MEAN_LENGTH) + length / count, MEAN_LENGTH);
  store<f64>(state(), meanSquares + (squares - meanSquares) / count, MEAN_SQUARES);
  const recordsMax = min<u32>(1024, tailLength() >> 5);
  observeColumns(
    tail(),
    columnCounts(),
    recordsMax,
    idsOf(example),
    valuesOf(example),
    nonZerosOf(example),
    examplesLearned(),
    noise,
  );
  if (setting(HALF_LIFE) > 0) forget(setting(HALF_LIFE), noise);
}

export function run(): void {
  fillConstants(741376 * learningRate());
  const keySalt = salt(seed(), 0);
  prepareCall(keySalt);
  for (let example = 0; example < exampleCount(); example++) {
    prepareFeatures(example, keySalt);
    const scale = unitScale();
    const length = squash(f64(nonZerosOf(example))) - load<f64>(state(), MEAN_LENGTH);
    score(scoresOf(example), scale, length);
    if (!isLearning()) continue;
    const noise = mix(mix(u32(u64(examplesLearned()))) + keySalt);
    learn(example, scale, length, noise);
    followStream(example, length, noise);
    countExample();
  }
}
