// The layer's loops over its units, one at a time.

import {
  ACTIVATION_MAX,
  ACTIVATION_STRETCH,
  HIDDEN_SHIFT,
  INPUT_ONE,
  INPUT_STRETCH,
  LEAK_SHIFT,
  SUM_SHIFT,
} from "../../../src/learners/net/layer";
import {
  activationsAt,
  biasesAt,
  blockBytes,
  blockOf,
  columns,
  deltasAt,
  hidden,
  inputsAt,
  RECORD_BYTES,
  sumsAt,
  units,
} from "./layout";

const FRACTION_BITS = 15;

function limited(value: i32): i32 {
  return max<i32>(i16.MIN_VALUE, min<i32>(value, i16.MAX_VALUE));
}

/** Adds each of `count` cells times a fraction of 2^15 to as many others. */
function addScaled(to: usize, cells: usize, count: i32, fraction: i32): void {
  for (let at = to, from = cells, end = to + 2 * count; at < end; at += 2, from += 2) {
    const change = (i32(load<i16>(from)) * fraction + (1 << (FRACTION_BITS - 1))) >> FRACTION_BITS;
    store<i16>(at, limited(i32(load<i16>(at)) + change));
  }
}

export function dotOfHidden(a: usize, b: usize): i32 {
  return dot(a, b, 2, hidden);
}

/** The second list's cells lie `stride` bytes apart. */
function dot(a: usize, b: usize, stride: usize, count: i32): i32 {
  let sum = 0;
  for (let at = a, other = b, end = a + 2 * count; at < end; at += 2, other += stride) {
    sum += i32(load<i16>(at)) * i32(load<i16>(other));
  }
  return sum;
}

export function runUnits(): void {
  for (let unit = 0; unit < units; unit++) {
    const bias = INPUT_ONE * i32(load<i16>(biasesAt + 2 * unit));
    const sum = bias + dot(inputsAt, blockOf(0) + RECORD_BYTES + 2 * unit, blockBytes, columns);
    const bounded = max(-ACTIVATION_MAX, min(sum >> SUM_SHIFT, ACTIVATION_MAX));
    if (unit < hidden) store<i16>(activationsAt + 2 * unit, max(bounded, bounded >> LEAK_SHIFT));
    else store<i32>(sumsAt + 4 * unit, sum);
  }
}

export function clearDeltas(): void {
  memory.fill(deltasAt, 0, 2 * units);
}

export function moveOutput(weights: usize, pull: i32, delta: i32): void {
  addScaled(deltasAt, weights, hidden, pull);
  addScaled(weights, activationsAt, hidden, 2 * delta * ACTIVATION_STRETCH);
}

export function blameToDeltas(factor: i32): void {
  for (let at = 0; at < 2 * hidden; at += 2) {
    const slope = load<i16>(activationsAt + at) > 0 ? factor : factor >> LEAK_SHIFT;
    const product = i32(load<i16>(deltasAt + at)) * slope + (1 << (HIDDEN_SHIFT - 1));
    store<i16>(deltasAt + at, limited(product >> HIDDEN_SHIFT));
  }
}

export function moveWeights(weights: usize, input: i32): void {
  if (input !== 0) addScaled(weights, deltasAt, units, INPUT_STRETCH * input);
}
