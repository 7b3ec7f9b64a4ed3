// Mirrors src/learners/sketches/descent.ts and src/structures/lazy-scale.ts.

import { SMOOTHED_HINGE } from "../../../src/learners/sketches/descent";
import { MULTICLASS } from "../../../src/memory/layout";
import { SCALE_MIN } from "../../../src/structures/lazy-scale";
import { PARTS, SETTINGS } from "../../specs/sketches";
import * as call from "../lib/call";
import { openHeap } from "../lib/heap";
import { openTable } from "../lib/id-table";
import { exp, logisticResidual, smoothedHingeResidual } from "../lib/math";
import { highestScore, scoreAt, softmaxSum } from "../lib/scores";

let rate: f64 = 0;
let highest: f64 = 0;
let total: f64 = 0;

/** Points the table and the heap at one class's. */
export function openClass(output: i32): void {
  openTable(PARTS.heapSize, PARTS.heapIds, PARTS.heapIndex, output, call.outputs());
  openHeap(PARTS.heapWeights, PARTS.heapOrder, output);
}

export function cellsPerClass(): u32 {
  return call.partLength(PARTS.sketch) / call.outputs();
}

export function sketchOf(output: i32): usize {
  return call.partAt(PARTS.sketch) + ((output * cellsPerClass()) << 2);
}

export function addScore(example: i32, output: i32, dot: f64): void {
  const at = call.scoresOf(example) + (output << 3);
  const bias = load<f64>(call.partAt(PARTS.bias) + (output << 3));
  store<f64>(at, load<f64>(at) + (load<f64>(call.partAt(PARTS.scale)) * dot + bias));
}

function multiply(part: usize, factor: f64): void {
  for (let i = 0; i < call.partLength(part); i++) {
    const at = call.partAt(part) + (i << 2);
    store<f32>(at, f32(f64(load<f32>(at)) * factor));
  }
}

/** Decays the weights, and readies `stepOf` for an example that has been scored. */
export function beginUpdate(example: i32): void {
  rate =
    call.setting(SETTINGS.rate) /
    (1 + call.setting(SETTINGS.rate) * call.setting(SETTINGS.l2) * call.examplesLearned());
  const scale = load<f64>(call.partAt(PARTS.scale)) * max(1 - rate * call.setting(SETTINGS.l2), 0);
  store<f64>(call.partAt(PARTS.scale), scale < SCALE_MIN ? 1 : scale);
  if (scale < SCALE_MIN) {
    multiply(PARTS.heapWeights, scale);
    multiply(PARTS.sketch, scale);
  }
  if (call.task() !== MULTICLASS) return;
  highest = highestScore(call.scoresOf(example));
  total = softmaxSum(call.scoresOf(example), highest);
}

function residualOf(example: i32, output: i32): f64 {
  const score = scoreAt(call.scoresOf(example), output);
  const many = call.task() === MULTICLASS;
  const wanted = many ? f64(f64(output) === call.targetOf(example)) : call.targetOf(example);
  if (call.setting(SETTINGS.loss) === SMOOTHED_HINGE) return smoothedHingeResidual(score, wanted);
  return many ? wanted - exp(score - highest) / total : logisticResidual(score, wanted);
}

/** Moves a class's bias, and returns the multiple of the example that its stored weights gain. */
export function stepOf(example: i32, output: i32): f64 {
  const step = rate * call.weightOf(example) * residualOf(example, output);
  const bias = call.partAt(PARTS.bias) + (output << 3);
  store<f64>(bias, load<f64>(bias) + step);
  return step / load<f64>(call.partAt(PARTS.scale));
}
