// Mirrors src/learners/sketches/descent.ts and src/structures/lazy-scale.ts.

import { MULTICLASS } from "../../../src/memory/layout";
import {
  classes,
  examplesLearned,
  outputs,
  partAt,
  partLength,
  scoresOf,
  setting,
  targetOf,
  task,
  weightOf,
} from "../lib/call";
import { exp, logisticResidual, smoothedHingeResidual } from "../lib/math";
import { HEAP_WEIGHTS } from "./heap";

// Parts and settings are in the order of runtime/methods/sketch-kernel.ts.
const SCALE = 0;
const BIAS = 1;
const SKETCH = 7;
const RATE = 0;
const L2 = 1;
const LOSS = 2;
export const WIDTH = 3;
export const DEPTH = 4;

const SMOOTHED_HINGE: f64 = 1;
const SCALE_MIN: f64 = 0.0000152587890625;

let rate: f64 = 0;
let highest: f64 = 0;
let softmaxSum: f64 = 0;

export function cellsPerClass(): u32 {
  return partLength(SKETCH) / outputs();
}

export function sketchOf(output: i32): usize {
  return partAt(SKETCH) + ((output * cellsPerClass()) << 2);
}

/** `saturate`, and then the rounding of a `Float32Array`. */
export function stored(value: f64): f32 {
  return f32(abs(value) > 3e38 ? copysign(3e38, value) : value);
}

export function addScore(example: i32, output: i32, dot: f64): void {
  const at = scoresOf(example) + (output << 3);
  const bias = load<f64>(partAt(BIAS) + (output << 3));
  store<f64>(at, load<f64>(at) + (load<f64>(partAt(SCALE)) * dot + bias));
}

function multiply(part: usize, factor: f64): void {
  for (let i = 0; i < partLength(part); i++) {
    const at = partAt(part) + (i << 2);
    store<f32>(at, f32(f64(load<f32>(at)) * factor));
  }
}

/** Decays the weights, and readies `stepOf` for an example that has been scored. */
export function beginUpdate(example: i32): void {
  rate = setting(RATE) / (1 + setting(RATE) * setting(L2) * examplesLearned());
  const scale = load<f64>(partAt(SCALE)) * max(1 - rate * setting(L2), 0);
  store<f64>(partAt(SCALE), scale < SCALE_MIN ? 1 : scale);
  if (scale < SCALE_MIN) {
    multiply(HEAP_WEIGHTS, scale);
    multiply(SKETCH, scale);
  }
  if (task() !== MULTICLASS) return;
  const scores = scoresOf(example);
  highest = load<f64>(scores);
  for (let k = 1; k < classes(); k++) highest = max(highest, load<f64>(scores + (k << 3)));
  softmaxSum = 0;
  for (let k = 0; k < classes(); k++) softmaxSum += exp(load<f64>(scores + (k << 3)) - highest);
}

function residualOf(example: i32, output: i32): f64 {
  const score = load<f64>(scoresOf(example) + (output << 3));
  const many = task() === MULTICLASS;
  const wanted = many ? f64(f64(output) === targetOf(example)) : targetOf(example);
  if (setting(LOSS) === SMOOTHED_HINGE) return smoothedHingeResidual(score, wanted);
  return many ? wanted - exp(score - highest) / softmaxSum : logisticResidual(score, wanted);
}

/** Moves a class's bias, and returns the multiple of the example that its stored weights gain. */
export function stepOf(example: i32, output: i32): f64 {
  const step = rate * weightOf(example) * residualOf(example, output);
  const bias = partAt(BIAS) + (output << 3);
  store<f64>(bias, load<f64>(bias) + step);
  return step / load<f64>(partAt(SCALE));
}
