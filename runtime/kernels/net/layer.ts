// Mirrors src/learners/net/layer.ts.

import {
  ACTIVATION_ONE,
  CELL_MAX,
  DECAY_PARTS,
  DECAY_PERIOD,
  HIDDEN_RATE,
  INITIAL_SQUARES,
  INPUT_ONE,
  ONE,
  RATE,
  SQUARES_KEPT,
  START_BIAS,
  START_OUTPUT,
  STEP_MAX,
} from "../../../src/learners/net/layer";
import { LAYER, LAYER_SQUARES, PACE, RESIDUAL } from "../../../src/learners/net/layout";
import { REGRESSION } from "../../../src/memory/layout";
import { adjustPace } from "../lib/adaptation";
import * as call from "../lib/call";
import { mix, signOf } from "../lib/hash";
import {
  activationsAt,
  biasesAt,
  blockOf,
  columns,
  deltasAt,
  doubleOf,
  hidden,
  inputOf,
  netSalt,
  outputOf,
  RECORD_BYTES,
  setDouble,
  setState,
  state,
  stateAt,
  sumsAt,
  units,
} from "./layout";
import { drawWeights } from "./shape";
import {
  blameToDeltas,
  clearDeltas,
  dotOfHidden,
  moveOutput,
  moveWeights,
  runUnits,
} from "./units";

export function startLayer(): void {
  drawWeights(outputOf(0), call.outputs() * hidden, START_OUTPUT, -1);
  drawWeights(biasesAt, hidden, START_BIAS, -2);
}

export function runLayer(): void {
  runUnits();
  for (let output = 0; output < call.classes(); output++) {
    const ofHidden = f64(inline.always(dotOfHidden(activationsAt, outputOf(output))));
    const ofInputs = f64(load<i32>(sumsAt + 4 * (hidden + output)));
    setDouble(output, LAYER, ofHidden / (ONE * ACTIVATION_ONE) + ofInputs / (ONE * INPUT_ONE));
  }
}

function energy(): f64 {
  const ofUnits = f64(dotOfHidden(activationsAt, activationsAt));
  let ofInputs = 0;
  for (let column = 0; column < columns; column++) ofInputs += inputOf(column) * inputOf(column);
  return ofUnits / (ACTIVATION_ONE * ACTIVATION_ONE) + f64(ofInputs) / (INPUT_ONE * INPUT_ONE) + 1;
}

function nextRate(squares: f64, weight: f64): f64 {
  const read = energy();
  setState(LAYER_SQUARES, state(LAYER_SQUARES) + (squares * read) / f64(hidden + columns + 1));
  const rate = (RATE * state(PACE)) / sqrt(INITIAL_SQUARES + state(LAYER_SQUARES));
  if (call.task() !== REGRESSION) return rate;
  return min(rate, STEP_MAX / (read * state(LAYER) * max(1.0, weight)));
}

function followPace(): void {
  const inputSigns = mix((call.exampleBits() & -DECAY_PERIOD) + netSalt);
  const outputSigns = mix(inputSigns);
  let inputs = 0;
  let residuals: f64 = 0;
  for (let column = 0; column < columns; column++) {
    inputs += signOf(inputSigns >> column) * inputOf(column);
  }
  for (let output = 0; output < call.classes(); output++) {
    residuals += f64(signOf(outputSigns >> output)) * doubleOf(output, RESIDUAL);
  }
  adjustPace(stateAt(PACE), (f64(inputs) * residuals) / INPUT_ONE / sqrt(f64(columns + 1)), 1);
}

export function learnLayer(weight: f64): void {
  let largest: f64 = 0;
  let squares: f64 = 0;
  for (let output = 0; output < call.classes(); output++) {
    const residual = doubleOf(output, RESIDUAL);
    if (abs(residual) > largest) largest = abs(residual);
    squares += residual * residual;
  }
  setState(LAYER_SQUARES, state(LAYER_SQUARES) * SQUARES_KEPT);
  followPace();
  if (largest === 0) return;
  const step = min(nextRate(squares / sqrt(f64(call.classes())), weight) * largest, STEP_MAX);
  clearDeltas();
  for (let output = 0; output < call.classes(); output++) {
    const residual = doubleOf(output, RESIDUAL);
    if (residual === 0) continue;
    const pull = i32((residual * CELL_MAX) / largest);
    const delta = i32(step * f64(pull));
    store<i16>(deltasAt + 2 * (hidden + output), delta);
    moveOutput(outputOf(output), pull, delta);
  }
  blameToDeltas(i32(min<f64>(step * HIDDEN_RATE, CELL_MAX)));
  moveWeights(biasesAt, INPUT_ONE);
  for (let column = 0; column < columns; column++) {
    inline.always(moveWeights(blockOf(column) + RECORD_BYTES, inputOf(column)));
  }
}

function decayWeights(start: usize, end: usize): void {
  for (let at = start; at < end; at += 2) {
    const weight = i32(load<i16>(at));
    store<i16>(at, weight - weight / DECAY_PARTS);
  }
}

export function decayLayer(): void {
  decayWeights(outputOf(0), biasesAt + 2 * units);
  for (let column = 0; column < columns; column++) {
    const weights = blockOf(column) + RECORD_BYTES;
    decayWeights(weights, weights + 2 * units);
  }
}
