import type { Example } from "../../features/example.js";
import { BINARY, REGRESSION } from "../../memory/layout.js";
import type { Scratch } from "../../memory/scratch.js";
import type { Store } from "../../memory/store.js";
import { relativeWeight } from "../../structures/example-weight.js";
import { mix } from "../../structures/hash.js";
import { logisticResidual } from "../../structures/loss.js";
import { clamp, exp, sqrt } from "../../structures/math.js";
import { admitColumns } from "./admission.js";
import { observeColumns } from "./columns.js";
import { readInputs } from "./inputs.js";
import { DECAY_PERIOD, decayLayer, learnLayer, runLayer, startLayer } from "./layer.js";
import {
  doublesOf,
  FLOOR,
  GATE_SQUARES,
  GATED,
  LAYER,
  type Net,
  OFFSET,
  openNet,
  PACE,
  RESIDUAL,
  TOTAL,
  TRACE,
  TYPICAL_WEIGHT,
  VOTE,
} from "./layout.js";
import { chanceOf, FLOOR_MIN, learnPrototypes } from "./prototypes.js";
import { startShape } from "./shape.js";
import { growTail, learnTail, tailScore } from "./tail.js";
import { runVote } from "./vote.js";

export const START_VOTE_GATE = 0.5;
export const START_FLOOR = 4 * FLOOR_MIN;
/** The layer learns from the whole score's residual, so it must never lose its hold on that. */
export const LAYER_GATE_MIN = 0.25;
export const GATE_MAX = 16;
export const GATE_RATE = 0.2;
/** The most of a regressor's error that one gate may take off. */
export const GATE_STEP_MAX = 1 / 16;
export const SQUARES_KEPT = 1 - 1 / 4096;
/** A trace keeps this much for each example, and takes in this much of its residual. */
export const TRACE_KEPT = 0.85;
export const TRACE_INTAKE = 0.5;
export const TRACE_ONE = 65536;
/** Of a regressor, in standard deviations of its target. */
export const RESIDUAL_MAX = 64;
/** A class whose score trails the highest by more has no probability worth working out. */
export const SCORE_GAP_MAX = 10;
/** A smaller residual would move no weight by a whole step, so it is rounded at random to this or 0. */
export const CLASSIFIER_RESIDUAL_MIN = 1 / 16;
export const REGRESSOR_RESIDUAL_MIN = 1 / 128;

export function initialiseNet(store: Store): void {
  const net = openNet(store);
  net.state[LAYER] = net.state[PACE] = 1;
  net.state[VOTE] = START_VOTE_GATE;
  net.state[FLOOR] = START_FLOOR;
  startShape(net);
  startLayer(net);
}

/** Leaves each score's parts and their total, for the inputs in the scratch. */
export function runNet(net: Net, classes: number, scratch: Scratch): void {
  const { doubles } = scratch;
  runLayer(net, classes, scratch);
  runVote(net, scratch);
  for (let output = 0; output < classes; output++) {
    const at = doublesOf(output);
    let total = tailScore(net, output, scratch);
    doubles[at + TRACE] = net.traces[output] / TRACE_ONE;
    for (let part = 0; part < GATED; part++) total += net.state[part] * doubles[at + part];
    doubles[at + TOTAL] = total;
  }
}

export function scoreNet(net: Net, example: Example, scores: Float64Array, scratch: Scratch): void {
  readInputs(net, example, scratch);
  runNet(net, scores.length, scratch);
  for (let output = 0; output < scores.length; output++) {
    scratch.doubles[doublesOf(output) + OFFSET] = scores[output];
    scores[output] += scratch.doubles[doublesOf(output) + TOTAL];
  }
}

function scoreAt(doubles: Float64Array, output: number): number {
  return doubles[doublesOf(output) + OFFSET] + doubles[doublesOf(output) + TOTAL];
}

function setSoftmaxResiduals(classes: number, target: number, doubles: Float64Array): void {
  let highest = scoreAt(doubles, 0);
  let sum = 0;
  for (let k = 1; k < classes; k++) highest = Math.max(highest, scoreAt(doubles, k));
  for (let k = 0; k < classes; k++) {
    const gap = highest - scoreAt(doubles, k);
    doubles[doublesOf(k) + RESIDUAL] = gap > SCORE_GAP_MAX ? 0 : exp(-gap);
    sum += doubles[doublesOf(k) + RESIDUAL];
  }
  for (let k = 0; k < classes; k++) {
    doubles[doublesOf(k) + RESIDUAL] = +(k === target) - doubles[doublesOf(k) + RESIDUAL] / sum;
  }
}

function setResiduals(task: number, classes: number, target: number, doubles: Float64Array): void {
  const at = doublesOf(0) + RESIDUAL;
  const score = scoreAt(doubles, 0);
  if (task === BINARY) doubles[at] = logisticResidual(score, target);
  else if (task === REGRESSION) doubles[at] = clamp(target - score, -RESIDUAL_MAX, RESIDUAL_MAX);
  else setSoftmaxResiduals(classes, target, doubles);
}

function learnGates(net: Net, classes: number, weight: number, doubles: Float64Array): void {
  const { state } = net;
  for (let part = 0; part < GATED; part++) {
    let gradient = 0;
    for (let output = 0; output < classes; output++) {
      gradient += doubles[doublesOf(output) + RESIDUAL] * doubles[doublesOf(output) + part];
    }
    gradient *= weight;
    state[GATE_SQUARES + part] = SQUARES_KEPT * state[GATE_SQUARES + part] + gradient * gradient;
    const own = net.store.task === REGRESSION ? doubles[doublesOf(0) + part] : 0;
    const slowness = Math.max(
      sqrt(1 + state[GATE_SQUARES + part]) / GATE_RATE,
      (weight * own * own) / GATE_STEP_MAX,
    );
    const least = part === LAYER ? LAYER_GATE_MIN : 0;
    state[part] = clamp(state[part] + gradient / slowness, least, GATE_MAX);
  }
}

/** Takes the residuals into the traces, and then weighs them and rounds the small ones. */
function passOnResiduals(
  { store, traces }: Net,
  classes: number,
  weight: number,
  noise: number,
  doubles: Float64Array,
): void {
  const intake = TRACE_ONE * TRACE_INTAKE * Math.min(weight, 1);
  const least = store.task === REGRESSION ? REGRESSOR_RESIDUAL_MIN : CLASSIFIER_RESIDUAL_MIN;
  for (let output = 0; output < classes; output++) {
    const at = doublesOf(output) + RESIDUAL;
    const size = weight * Math.abs(doubles[at]);
    const rounded = size > least * chanceOf(mix(noise - output)) ? Math.max(size, least) : 0;
    traces[output] = (TRACE_KEPT * traces[output] + intake * doubles[at]) | 0;
    doubles[at] = doubles[at] < 0 ? -rounded : rounded;
  }
}

export function learnNet(
  net: Net,
  example: Example,
  target: number,
  givenWeight: number,
  scores: Float64Array,
  scratch: Scratch,
): void {
  const classes = scores.length;
  const examples = net.store.examples[0];
  const noise = mix(mix(examples | 0) + net.salt);
  const weight = relativeWeight(net.state, TYPICAL_WEIGHT, givenWeight, examples);
  scoreNet(net, example, scores, scratch);
  const hasNewColumn = admitColumns(net, example);
  // An example is learned as the columns and scales that it has brought about read it.
  if (observeColumns(net, example, noise) || hasNewColumn) {
    const withOffsets = scratch.doubles;
    readInputs(net, example, scratch);
    if (scratch.doubles !== withOffsets) scratch.doubles.set(withOffsets);
    runNet(net, classes, scratch);
  }
  setResiduals(net.store.task, classes, target, scratch.doubles);
  learnGates(net, classes, weight, scratch.doubles);
  passOnResiduals(net, classes, weight, noise - 1, scratch.doubles);
  learnLayer(net, classes, weight, scratch);
  learnTail(net, classes, weight, noise, scratch);
  learnPrototypes(net, target, weight, noise, scratch);
  growTail(net);
  if (examples % DECAY_PERIOD === DECAY_PERIOD - 1) decayLayer(net);
}
