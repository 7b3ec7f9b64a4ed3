// Mirrors src/learners/net/layer.ts, eight units at a time. The last vector of a row of weights
// runs on into other cells: their sums are not read, and their deltas are 0.

import {
  ACTIVATION_MAX,
  ACTIVATION_ONE,
  ACTIVATION_STRETCH,
  CELL_MAX,
  DECAY_PARTS,
  DECAY_PERIOD,
  HIDDEN_RATE,
  HIDDEN_SHIFT,
  INITIAL_SQUARES,
  INPUT_ONE,
  INPUT_STRETCH,
  LEAK_SHIFT,
  ONE,
  RATE,
  SQUARES_KEPT,
  STEP_MAX,
  SUM_SHIFT,
} from "../../../src/learners/net/layer";
import { LAYER, LAYER_SQUARES, PACE, RESIDUAL } from "../../../src/learners/net/layout";
import { REGRESSION } from "../../../src/memory/layout";
import { adjustPace } from "../lib/adaptation";
import * as call from "../lib/call";
import { mix, signOf } from "../lib/hash";
import {
  activationsAt,
  biasesAt,
  blockBytes,
  blockOf,
  columns,
  deltasAt,
  doubleOf,
  exampleBits,
  hidden,
  inputOf,
  inputsAt,
  LANES,
  netSalt,
  outputOf,
  RECORD_BYTES,
  setDouble,
  setState,
  state,
  stateAt,
  sumOfLanes,
  sumsAt,
  units,
} from "./layout";

function sumUnits(first: i32): void {
  const stride = blockBytes;
  const biases = v128.load(biasesAt + 2 * first);
  let low = i32x4.extmul_low_i16x8_s(biases, i16x8.splat(i16(INPUT_ONE)));
  let high = i32x4.extmul_high_i16x8_s(biases, i16x8.splat(i16(INPUT_ONE)));
  let weights = blockOf(0) + RECORD_BYTES + 2 * first;
  for (let at = inputsAt, end = at + 2 * columns; at < end; at += 4, weights += 2 * stride) {
    const inputs = v128.load32_splat(at);
    const a = v128.load(weights);
    const b = v128.load(weights + stride);
    low = i32x4.add(low, i32x4.dot_i16x8_s(inputs, i16x8.shuffle(a, b, 0, 8, 1, 9, 2, 10, 3, 11)));
    high = i32x4.add(
      high,
      i32x4.dot_i16x8_s(inputs, i16x8.shuffle(a, b, 4, 12, 5, 13, 6, 14, 7, 15)),
    );
  }
  store<v128>(sumsAt + 4 * first, low);
  store<v128>(sumsAt + 4 * first, high, 16);
}

function activate(first: i32): void {
  const low = i32x4.shr_s(v128.load(sumsAt + 4 * first), SUM_SHIFT);
  const high = i32x4.shr_s(v128.load(sumsAt + 4 * first, 16), SUM_SHIFT);
  const sums = i16x8.max_s(
    i16x8.min_s(i16x8.narrow_i32x4_s(low, high), i16x8.splat(i16(ACTIVATION_MAX))),
    i16x8.splat(i16(-ACTIVATION_MAX)),
  );
  v128.store(activationsAt + 2 * first, i16x8.max_s(sums, i16x8.shr_s(sums, LEAK_SHIFT)));
}

/** Of two lists of cells, one for each hidden unit. */
function dotOfHidden(a: usize, b: usize): i32 {
  let lanes = i32x4.splat(0);
  for (let at = 0, end = 2 * hidden; at < end; at += 2 * LANES) {
    lanes = i32x4.add(lanes, i32x4.dot_i16x8_s(v128.load(a + at), v128.load(b + at)));
  }
  return sumOfLanes(lanes);
}

export function runLayer(): void {
  for (let first = 0; first < units; first += LANES) sumUnits(first);
  for (let first = 0; first < hidden; first += LANES) activate(first);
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
  const inputSigns = mix((exampleBits() & -DECAY_PERIOD) + netSalt);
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

/** Adds each of `cells` times its fraction of 2^15 to the cells at an address. */
function addScaled(at: usize, cells: v128, fractions: v128): void {
  v128.store(at, i16x8.add_sat_s(v128.load(at), i16x8.q15mulr_sat_s(cells, fractions)));
}

function moveOutput(output: i32, pull: i32, step: f64): void {
  const weights = outputOf(output);
  const delta = i32(step * f64(pull));
  store<i16>(deltasAt + 2 * (hidden + output), delta);
  for (let at = 0; at < 2 * hidden; at += 2 * LANES) {
    const stretched = i16x8.mul(
      v128.load(activationsAt + at),
      i16x8.splat(i16(ACTIVATION_STRETCH)),
    );
    inline.always(addScaled(deltasAt + at, v128.load(weights + at), i16x8.splat(i16(pull))));
    inline.always(addScaled(weights + at, i16x8.splat(i16(2 * delta)), stretched));
  }
}

function blameToDeltas(step: f64): void {
  const factors = i16x8.splat(i16(i32(min<f64>(step * HIDDEN_RATE, CELL_MAX))));
  const half = i32x4.splat(1 << (HIDDEN_SHIFT - 1));
  for (let at = 0; at < 2 * hidden; at += 2 * LANES) {
    const isOn = i16x8.gt_s(v128.load(activationsAt + at), i16x8.splat(0));
    const slopes = v128.bitselect(factors, i16x8.shr_s(factors, LEAK_SHIFT), isOn);
    const blame = v128.load(deltasAt + at);
    const low = i32x4.shr_s(i32x4.add(i32x4.extmul_low_i16x8_s(blame, slopes), half), HIDDEN_SHIFT);
    const high = i32x4.shr_s(
      i32x4.add(i32x4.extmul_high_i16x8_s(blame, slopes), half),
      HIDDEN_SHIFT,
    );
    v128.store(deltasAt + at, i16x8.narrow_i32x4_s(low, high));
  }
}

function moveWeights(weights: usize, input: i32): void {
  const fractions = i16x8.splat(i16(INPUT_STRETCH * input));
  const deltas = deltasAt;
  for (let at = 0, end = 2 * units; at < end; at += 2 * LANES) {
    inline.always(addScaled(weights + at, v128.load(deltas + at), fractions));
  }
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
  for (let first = 0; first < units; first += LANES)
    v128.store(deltasAt + 2 * first, i16x8.splat(0));
  for (let output = 0; output < call.classes(); output++) {
    const residual = doubleOf(output, RESIDUAL);
    if (residual !== 0) moveOutput(output, i32((residual * CELL_MAX) / largest), step);
  }
  blameToDeltas(step);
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
