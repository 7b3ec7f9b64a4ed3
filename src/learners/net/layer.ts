// The layer: leaky ReLU units on the inputs, and beside them a linear unit for each output.
// Weights and their updates are 16-bit whole numbers, as vectors and small chips have them.

import { REGRESSION } from "../../memory/layout.js";
import type { Scratch } from "../../memory/scratch.js";
import { mix, signOf } from "../../structures/hash.js";
import { clamp, sqrt } from "../../structures/math.js";
import { adjustPace } from "../../structures/pace.js";
import {
  blockOf,
  COLUMNS,
  doublesOf,
  HIDDEN,
  LAYER,
  LAYER_SQUARES,
  type Net,
  outputOf,
  PACE,
  RECORD_CELLS,
  RESIDUAL,
  SUMS_AT,
} from "./layout.js";
import { drawWeights } from "./shape.js";

/** What stands for 1 in a weight, an input (where it is one mean deviation) and an activation. */
export const ONE = 4096;
export const INPUT_ONE = 16;
export const ACTIVATION_ONE = 256;
export const CELL_MAX = 32767;
/** From a sum of weights times inputs to an activation. */
export const SUM_SHIFT = 8;
export const ACTIVATION_MAX = 4095;
/** A unit keeps an eighth of its slope below zero, so none can die. */
export const LEAK_SHIFT = 3;
/** These stretch an input or an activation over a cell. The first is odd, so that no product is a tie. */
export const INPUT_STRETCH = 257;
export const ACTIVATION_STRETCH = 8;

export const START_BIAS = ONE;
export const START_OUTPUT = ONE / 8;

export const RATE = 0.08;
/** The rate into the hidden units over that out of them, in the parts that `HIDDEN_SHIFT` takes off. */
export const HIDDEN_RATE = 9 * 8 * 1024;
export const HIDDEN_SHIFT = 10;
export const INITIAL_SQUARES = 0.1;
export const SQUARES_KEPT = 1 - 1 / 4096;
/** The most that a step may change a weight for each unit of input, or take off a regressor's error. */
export const STEP_MAX = 0.5;
/** Every so often all weights lose one part in so many, or rounding would walk them to their limits. */
export const DECAY_PERIOD = 4096;
export const DECAY_PARTS = 256;

export function startLayer(net: Net): void {
  const hidden = net.shape[HIDDEN];
  drawWeights(net, outputOf(net, 0), net.store.outputs * hidden, START_OUTPUT, -1);
  drawWeights(net, net.biasesAt, hidden, START_BIAS, -2);
}

/** The rounded product of a cell and a fraction of 2^15. */
function scaled(cell: number, fraction: number): number {
  return (cell * fraction + 16384) >> 15;
}

function limited(value: number): number {
  return clamp(value, -CELL_MAX - 1, CELL_MAX);
}

/** Leaves the hidden units' activations in place of their sums, and the layer's part of each score. */
export function runLayer(net: Net, classes: number, { words, doubles }: Scratch): void {
  const { cells, units } = net;
  const hidden = net.shape[HIDDEN];
  for (let i = 0; i < units; i++) words[SUMS_AT + i] = INPUT_ONE * cells[net.biasesAt + i];
  for (let column = 0; column < net.shape[COLUMNS]; column++) {
    const input = words[net.inputsAt + 2 * column];
    const weights = blockOf(net, column) + RECORD_CELLS;
    for (let i = 0; i < units; i++) words[SUMS_AT + i] += input * cells[weights + i];
  }
  for (let i = SUMS_AT; i < SUMS_AT + hidden; i++) {
    const sum = clamp(words[i] >> SUM_SHIFT, -ACTIVATION_MAX, ACTIVATION_MAX);
    words[i] = Math.max(sum, sum >> LEAK_SHIFT);
  }
  for (let output = 0; output < classes; output++) {
    const weights = outputOf(net, output);
    let sum = 0;
    for (let i = 0; i < hidden; i++) sum = (sum + words[SUMS_AT + i] * cells[weights + i]) | 0;
    doubles[doublesOf(output) + LAYER] =
      sum / (ONE * ACTIVATION_ONE) + words[SUMS_AT + hidden + output] / (ONE * INPUT_ONE);
  }
}

/** The summed squares of all that the outputs read: activations, inputs and the 1 of the bias. */
function energyOf(net: Net, words: Int32Array): number {
  let ofUnits = 0;
  let ofInputs = 0;
  for (let i = SUMS_AT; i < SUMS_AT + net.shape[HIDDEN]; i++) ofUnits += words[i] * words[i];
  for (let i = net.inputsAt; i < net.tokensAt; i += 2) ofInputs += words[i] * words[i];
  return ofUnits / (ACTIVATION_ONE * ACTIVATION_ONE) + ofInputs / (INPUT_ONE * INPUT_ONE) + 1;
}

/** AdaGrad, with one sum for the whole layer. */
function nextRate(net: Net, words: Int32Array, squares: number, weight: number): number {
  const { shape, state, store } = net;
  const energy = energyOf(net, words);
  state[LAYER_SQUARES] += (squares * energy) / (shape[HIDDEN] + shape[COLUMNS] + 1);
  const rate = (RATE * state[PACE]) / sqrt(INITIAL_SQUARES + state[LAYER_SQUARES]);
  if (store.task !== REGRESSION) return rate;
  return Math.min(rate, STEP_MAX / (energy * state[LAYER] * Math.max(1, weight)));
}

/** The pace's probe is the gradient of the linear units' weights, summed with random signs. */
function followPace(net: Net, classes: number, { words, doubles }: Scratch): void {
  const examples = net.store.examples[0];
  const columns = net.shape[COLUMNS];
  const inputSigns = mix((examples & -DECAY_PERIOD) + net.salt);
  const outputSigns = mix(inputSigns);
  let inputs = 0;
  let residuals = 0;
  for (let column = 0; column < columns; column++) {
    inputs += signOf(inputSigns >> (column & 31)) * words[net.inputsAt + 2 * column];
  }
  for (let output = 0; output < classes; output++) {
    residuals += signOf(outputSigns >> (output & 31)) * doubles[doublesOf(output) + RESIDUAL];
  }
  adjustPace(net.state, PACE, (inputs * residuals) / INPUT_ONE / sqrt(columns + 1), 1, examples);
}

/** Adds an output's pull, a fraction of 2^15, to the hidden units' blame, and moves its weights on them. */
function moveOutput(net: Net, words: Int32Array, output: number, pull: number, step: number): void {
  const { cells, deltasAt } = net;
  const hidden = net.shape[HIDDEN];
  const weights = outputOf(net, output);
  const delta = (step * pull) | 0;
  words[deltasAt + hidden + output] = delta;
  for (let i = 0; i < hidden && pull !== 0; i++) {
    const change = scaled(2 * delta, ACTIVATION_STRETCH * words[SUMS_AT + i]);
    words[deltasAt + i] = limited(words[deltasAt + i] + scaled(cells[weights + i], pull));
    cells[weights + i] = limited(cells[weights + i] + change);
  }
}

function blameToDeltas(net: Net, words: Int32Array, step: number): void {
  const factor = Math.min(HIDDEN_RATE * step, CELL_MAX) | 0;
  for (let i = 0; i < net.shape[HIDDEN]; i++) {
    const slope = words[SUMS_AT + i] > 0 ? factor : factor >> LEAK_SHIFT;
    const product = words[net.deltasAt + i] * slope + (1 << (HIDDEN_SHIFT - 1));
    words[net.deltasAt + i] = limited(product >> HIDDEN_SHIFT);
  }
}

function moveWeights(net: Net, words: Int32Array, weights: number, input: number): void {
  const { cells, deltasAt } = net;
  for (let i = 0; i < net.units && input !== 0; i++) {
    const change = scaled(words[deltasAt + i], INPUT_STRETCH * input);
    cells[weights + i] = limited(cells[weights + i] + change);
  }
}

/** One step of gradient descent on the residuals in the scratch. */
export function learnLayer(net: Net, classes: number, weight: number, scratch: Scratch): void {
  const { words, doubles } = scratch;
  let largest = 0;
  let squares = 0;
  for (let output = 0; output < classes; output++) {
    const residual = doubles[doublesOf(output) + RESIDUAL];
    largest = Math.max(largest, Math.abs(residual));
    squares += residual * residual;
  }
  net.state[LAYER_SQUARES] *= SQUARES_KEPT;
  followPace(net, classes, scratch);
  if (largest === 0) return;
  const rate = nextRate(net, words, squares / sqrt(classes), weight);
  const step = Math.min(rate * largest, STEP_MAX);
  for (let i = 0; i < net.units; i++) words[net.deltasAt + i] = 0;
  for (let output = 0; output < classes; output++) {
    const pull = ((CELL_MAX * doubles[doublesOf(output) + RESIDUAL]) / largest) | 0;
    moveOutput(net, words, output, pull, step);
  }
  blameToDeltas(net, words, step);
  moveWeights(net, words, net.biasesAt, INPUT_ONE);
  for (let column = 0; column < net.shape[COLUMNS]; column++) {
    moveWeights(net, words, blockOf(net, column) + RECORD_CELLS, words[net.inputsAt + 2 * column]);
  }
}

function decayWeights(cells: Int16Array, start: number, end: number): void {
  for (let i = start; i < end; i++) cells[i] -= (cells[i] / DECAY_PARTS) | 0;
}

export function decayLayer(net: Net): void {
  decayWeights(net.cells, outputOf(net, 0), net.biasesAt + net.units);
  for (let column = 0; column < net.shape[COLUMNS]; column++) {
    const weights = blockOf(net, column) + RECORD_CELLS;
    decayWeights(net.cells, weights, weights + net.units);
  }
}
