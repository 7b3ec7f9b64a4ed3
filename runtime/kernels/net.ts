// Mirrors src/learners/net/update.ts.

import { DECAY_PERIOD } from "../../src/learners/net/layer";
import {
  GATE_SQUARES,
  GATED,
  LAYER,
  OFFSET,
  RESIDUAL,
  TOTAL,
  TRACE,
  TYPICAL_WEIGHT,
  VOTE,
} from "../../src/learners/net/layout";
import {
  CLASSIFIER_RESIDUAL_MIN,
  GATE_MAX,
  GATE_RATE,
  GATE_STEP_MAX,
  LAYER_GATE_MIN,
  REGRESSOR_RESIDUAL_MIN,
  RESIDUAL_MAX,
  SCORE_GAP_MAX,
  SQUARES_KEPT,
  TRACE_INTAKE,
  TRACE_KEPT,
  TRACE_ONE,
} from "../../src/learners/net/update";
import { BINARY, REGRESSION } from "../../src/memory/layout";
import { PARTS } from "../specs/net";
import { relativeWeight } from "./lib/adaptation";
import * as call from "./lib/call";
import { mix } from "./lib/hash";
import { clamp, exp, limited, logisticResidual } from "./lib/math";
import { admitColumns } from "./net/admission";
import { observeColumns } from "./net/columns";
import { readInputs } from "./net/inputs";
import { decayLayer, learnLayer, runLayer } from "./net/layer";
import { doubleOf, locate, netSalt, setDouble, setState, state, stateAt } from "./net/layout";
import { chanceOf, learnPrototypes } from "./net/prototypes";
import { growTail, learnTail, tailScore } from "./net/tail";
import { runVote } from "./net/vote";

export { areCanonical } from "./lib/examples";

function traceAt(output: i32): usize {
  return call.partAt(PARTS.traces) + 4 * output;
}

function runNet(example: i32): void {
  readInputs(example);
  runLayer();
  runVote();
  const layerGate = state(LAYER);
  const voteGate = state(VOTE);
  const traceGate = state(TRACE);
  for (let output = 0; output < call.classes(); output++) {
    const trace = f64(load<i32>(traceAt(output))) / TRACE_ONE;
    const total = inline.always(tailScore(output)) + layerGate * doubleOf(output, LAYER);
    setDouble(output, TRACE, trace);
    setDouble(output, TOTAL, total + voteGate * doubleOf(output, VOTE) + traceGate * trace);
  }
}

function scoreAt(output: i32): f64 {
  return doubleOf(output, OFFSET) + doubleOf(output, TOTAL);
}

function score(example: i32): void {
  const scores = call.scoresOf(example);
  runNet(example);
  for (let output = 0; output < call.classes(); output++) {
    setDouble(output, OFFSET, load<f64>(scores + 8 * output));
    store<f64>(scores + 8 * output, scoreAt(output));
  }
}

function setSoftmaxResiduals(target: i32): void {
  let highest = scoreAt(0);
  let sum: f64 = 0;
  for (let k = 1; k < call.classes(); k++) highest = max(highest, scoreAt(k));
  for (let k = 0; k < call.classes(); k++) {
    const gap = highest - scoreAt(k);
    setDouble(k, RESIDUAL, gap > SCORE_GAP_MAX ? 0 : exp(-gap));
    sum += doubleOf(k, RESIDUAL);
  }
  for (let k = 0; k < call.classes(); k++) {
    setDouble(k, RESIDUAL, f64(k === target) - doubleOf(k, RESIDUAL) / sum);
  }
}

function setResiduals(target: f64): void {
  if (call.task() === BINARY) setDouble(0, RESIDUAL, logisticResidual(scoreAt(0), target));
  else if (call.task() === REGRESSION) {
    setDouble(0, RESIDUAL, limited(target - scoreAt(0), RESIDUAL_MAX));
  } else setSoftmaxResiduals(i32(target));
}

function learnGates(weight: f64): void {
  for (let part = 0; part < GATED; part++) {
    let gradient: f64 = 0;
    for (let output = 0; output < call.classes(); output++) {
      gradient += doubleOf(output, RESIDUAL) * doubleOf(output, part);
    }
    gradient *= weight;
    setState(GATE_SQUARES + part, SQUARES_KEPT * state(GATE_SQUARES + part) + gradient * gradient);
    const own = call.task() === REGRESSION ? doubleOf(0, part) : 0;
    const slowness = max(
      sqrt(1 + state(GATE_SQUARES + part)) / GATE_RATE,
      (weight * own * own) / GATE_STEP_MAX,
    );
    const least = part === LAYER ? LAYER_GATE_MIN : 0;
    setState(part, clamp(state(part) + gradient / slowness, least, GATE_MAX));
  }
}

function passOnResiduals(weight: f64, noise: u32): void {
  const intake = TRACE_INTAKE * TRACE_ONE * min(weight, 1.0);
  const least = call.task() === REGRESSION ? REGRESSOR_RESIDUAL_MIN : CLASSIFIER_RESIDUAL_MIN;
  for (let output = 0; output < call.classes(); output++) {
    const residual = doubleOf(output, RESIDUAL);
    const size = weight * abs(residual);
    const rounded = size > least * chanceOf(mix(noise - output)) ? max(size, least) : 0;
    const trace = TRACE_KEPT * f64(load<i32>(traceAt(output))) + intake * residual;
    store<i32>(traceAt(output), i32(trace));
    setDouble(output, RESIDUAL, residual < 0 ? -rounded : rounded);
  }
}

function learn(example: i32): void {
  const target = call.targetOf(example);
  const noise = mix(mix(call.exampleBits()) + netSalt);
  const weight = relativeWeight(stateAt(TYPICAL_WEIGHT), call.weightOf(example));
  const hasNewColumn = admitColumns(example);
  if (observeColumns(example, noise) || hasNewColumn) runNet(example);
  setResiduals(target);
  learnGates(weight);
  passOnResiduals(weight, noise - 1);
  learnLayer(weight);
  learnTail(weight, noise);
  learnPrototypes(target, weight, noise);
  growTail();
  if (call.exampleBits() % DECAY_PERIOD === DECAY_PERIOD - 1) decayLayer();
}

export function run(): void {
  locate();
  for (let example = 0; example < call.exampleCount(); example++) {
    score(example);
    if (!call.isLearning()) continue;
    learn(example);
    call.countExample();
  }
}
