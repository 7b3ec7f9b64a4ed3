// The layer's loops over its units, eight at a time. The last vector of a row of weights runs on
// into other cells: their sums are not read, and their deltas are 0.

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
  LANES,
  RECORD_BYTES,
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
export function dotOfHidden(a: usize, b: usize): i32 {
  let lanes = i32x4.splat(0);
  for (let at = 0, end = 2 * hidden; at < end; at += 2 * LANES) {
    lanes = i32x4.add(lanes, i32x4.dot_i16x8_s(v128.load(a + at), v128.load(b + at)));
  }
  return sumOfLanes(lanes);
}

export function runUnits(): void {
  for (let first = 0; first < units; first += LANES) sumUnits(first);
  for (let first = 0; first < hidden; first += LANES) activate(first);
}

export function clearDeltas(): void {
  for (let first = 0; first < units; first += LANES)
    v128.store(deltasAt + 2 * first, i16x8.splat(0));
}

/** Adds each of `cells` times its fraction of 2^15 to the cells at an address. */
function addScaled(at: usize, cells: v128, fractions: v128): void {
  v128.store(at, i16x8.add_sat_s(v128.load(at), i16x8.q15mulr_sat_s(cells, fractions)));
}

export function moveOutput(weights: usize, pull: i32, delta: i32): void {
  for (let at = 0; at < 2 * hidden; at += 2 * LANES) {
    const stretched = i16x8.mul(
      v128.load(activationsAt + at),
      i16x8.splat(i16(ACTIVATION_STRETCH)),
    );
    inline.always(addScaled(deltasAt + at, v128.load(weights + at), i16x8.splat(i16(pull))));
    inline.always(addScaled(weights + at, i16x8.splat(i16(2 * delta)), stretched));
  }
}

export function blameToDeltas(factor: i32): void {
  const factors = i16x8.splat(i16(factor));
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

export function moveWeights(weights: usize, input: i32): void {
  const fractions = i16x8.splat(i16(INPUT_STRETCH * input));
  const deltas = deltasAt;
  for (let at = 0, end = 2 * units; at < end; at += 2 * LANES) {
    inline.always(addScaled(weights + at, v128.load(deltas + at), fractions));
  }
}
