// Mirrors src/learners/packed/weights.ts.

import { outputs } from "../lib/call";
import { reduce, reduceLanes } from "../lib/hash";
import { clamp } from "../lib/math";
import { featureCount, keys, scaledValues } from "./features";
import { lentCells, tableCells, tableEntries, tableKeys, tail, tailLength } from "./model";

/** The rate at each level, as an i32. */
const LEVEL_RATES = memory.data(64, 16);
/** Vectors that the look-up loop reads from memory: V8 would build them anew in every round. */
const EVEN = memory.data(16, 16);
const TAIL_MULTIPLIER = memory.data(16, 16);
const BUCKETS = memory.data(16, 16);
const TAIL_LENGTH = memory.data(16, 16);
const HALF_TAIL = memory.data(16, 16);
const LENT = memory.data(16, 16);
/** Words that the update loop reads from memory, for the same reason. */
const TABLE_AT = memory.data(4, 4);
const WEIGHTS_AT = memory.data(4, 4);
const WAY_NUMBERS = memory.data(16, 16);
const OUTPUT = memory.data(16, 16);

export function fillConstants(tableRate: f64): void {
  for (let level = 0; level < 16; level++) {
    store<i32>(
      LEVEL_RATES + (level << 2),
      i32(tableRate * (level & 1 ? Math.SQRT1_2 : 1)) >> (level >> 1),
    );
  }
  v128.store(WAY_NUMBERS, i32x4(0, 1, 2, 3));
  v128.store(EVEN, i32x4.splat(-2));
  v128.store(TAIL_MULTIPLIER, i32x4.splat(0x2c1b3c6d));
  v128.store(BUCKETS, i32x4.splat((tableEntries() >> 2) / outputs()));
  v128.store(TAIL_LENGTH, i32x4.splat(tailLength()));
  v128.store(HALF_TAIL, i32x4.splat(tailLength() >> 1));
}

function signOf(key: u32): i32 {
  return 1 - ((key & 1) << 1);
}

/**
 * Of two buckets, in 16-bit lanes: the weight that matches each one's key, with its lowest bit
 * set to say so, and zeros for the other ways.
 */
function matchingCells(
  tableAt: usize,
  weightsAt: usize,
  first: u32,
  second: u32,
  firstKey: v128,
  secondKey: v128,
): v128 {
  const found = i16x8.narrow_i32x4_s(
    i32x4.eq(v128.load(tableAt + (first << 4)), firstKey),
    i32x4.eq(v128.load(tableAt + (second << 4)), secondKey),
  );
  const cells = v128.load64_lane(
    weightsAt + (second << 3),
    v128.load64_zero(weightsAt + (first << 3)),
    1,
  );
  return i16x8.sub(v128.and(cells, i16x8.shl(found, 4)), found);
}

/** Looks up four features at a time, in the table and the tail both, with no branch to mispredict. */
export function weightedSum(output: u32): f64 {
  const buckets = load<u32>(BUCKETS);
  const tableAt = tableKeys() + ((output * buckets) << 4);
  const weightsAt = tableCells() + ((output * buckets) << 3);
  const tailAt = tail();
  v128.store(LENT, i32x4.splat(lentCells()));
  v128.store(OUTPUT, i32x4.splat(output));
  let sums = f64x2.splat(0);
  let valuesAt = scaledValues;
  for (let at = keys, end = at + (featureCount << 2); at < end; at += 16, valuesAt += 32) {
    const key = v128.load(at);
    const bucket = inline.always(reduceLanes(v128.and(key, v128.load(EVEN)), v128.load(BUCKETS)));
    const firstTwo = inline.always(
      matchingCells(
        tableAt,
        weightsAt,
        i32x4.extract_lane(bucket, 0),
        i32x4.extract_lane(bucket, 1),
        v128.load32_splat(at),
        v128.load32_splat(at, 4),
      ),
    );
    const lastTwo = inline.always(
      matchingCells(
        tableAt,
        weightsAt,
        i32x4.extract_lane(bucket, 2),
        i32x4.extract_lane(bucket, 3),
        v128.load32_splat(at, 8),
        v128.load32_splat(at, 12),
      ),
    );
    const exact = i32x4.extadd_pairwise_i16x8_s(
      i16x8.narrow_i32x4_s(
        i32x4.extadd_pairwise_i16x8_s(firstTwo),
        i32x4.extadd_pairwise_i16x8_s(lastTwo),
      ),
    );

    const hash = i32x4.mul(i32x4.add(key, v128.load(OUTPUT)), v128.load(TAIL_MULTIPLIER));
    let cell = inline.always(reduceLanes(v128.and(hash, v128.load(EVEN)), v128.load(TAIL_LENGTH)));
    cell = i32x4.add(cell, v128.and(i32x4.lt_s(cell, v128.load(LENT)), v128.load(HALF_TAIL)));
    let estimate = v128.load8_lane(tailAt + i32x4.extract_lane(cell, 0), i32x4.splat(0), 3);
    estimate = v128.load8_lane(tailAt + i32x4.extract_lane(cell, 1), estimate, 7);
    estimate = v128.load8_lane(tailAt + i32x4.extract_lane(cell, 2), estimate, 11);
    estimate = v128.load8_lane(tailAt + i32x4.extract_lane(cell, 3), estimate, 15);
    const negative = i32x4.shr_s(i32x4.shl(key, 31), 31);
    estimate = i32x4.sub(v128.xor(i32x4.shr_s(estimate, 22), negative), negative);

    const missing = i32x4.eq(exact, i32x4.splat(0));
    const steps = v128.or(i32x4.shr_s(exact, 4), v128.and(estimate, missing));
    const upperSteps = i32x4.shuffle(steps, steps, 2, 3, 2, 3);
    sums = f64x2.add(sums, f64x2.mul(f64x2.convert_low_i32x4_s(steps), v128.load(valuesAt)));
    sums = f64x2.add(
      sums,
      f64x2.mul(f64x2.convert_low_i32x4_s(upperSteps), v128.load(valuesAt, 16)),
    );
  }
  return f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
}

/** Saturating is rare, so one well-predicted branch is the cheapest test for it. */
function within(steps: i32, limit: i32): i32 {
  if (u32(steps + limit) <= u32(2 * limit)) return steps;
  return steps < 0 ? -limit : limit;
}

function raise(from: i32, squares: i64, dice: i64): i32 {
  let level = from;
  for (let left = squares; level < 15 && left > dice << level; level++)
    left -= 0x200000000 << i64(level);
  return level;
}

function rateAt(level: i32): i64 {
  return load<i32>(level << 2, LEVEL_RATES);
}

/** A bucket's least magnitude times 4, plus the first way that has it. */
function lightestOf(cells: usize): i32 {
  const magnitudes = i32x4.abs(i32x4.shr_s(v128.load16x4_s(cells), 4));
  const ranked = v128.or(i32x4.shl(magnitudes, 2), v128.load(WAY_NUMBERS));
  const pairs = i32x4.min_s(ranked, i32x4.shuffle(ranked, ranked, 2, 3, 0, 1));
  return i32x4.extract_lane(i32x4.min_s(pairs, i32x4.shuffle(pairs, pairs, 1, 0, 3, 2)), 0);
}

/**
 * Returns the sum of the squared gradients that went to the tail. Gradients have 20 bits after
 * the point, rates 10 and dice 17, so every product is exact here and in the JS path's doubles.
 */
export function moveWeights(
  output: u32,
  skipped: u32,
  stride: u32,
  factor: f64,
  tailRate: i64,
  noise: u32,
): i64 {
  store<usize>(TABLE_AT, tableKeys() + ((output * load<u32>(BUCKETS)) << 4));
  store<usize>(WEIGHTS_AT, tableCells() + ((output * load<u32>(BUCKETS)) << 3));
  let tailSquares: i64 = 0;
  let valueBits: i64 = 0;
  let gradient: i64 = 0;
  for (let at = skipped << 2, end = featureCount << 2; at < end; at += stride << 2) {
    if (load<i64>(scaledValues + (at << 1)) !== valueBits) {
      valueBits = load<i64>(scaledValues + (at << 1));
      gradient = i64(inline.always(clamp(factor * reinterpret<f64>(valueBits), -16, 16)) * 1048576);
    }
    const key = load<u32>(keys + at);
    const bucket = inline.always(reduce(key, load<u32>(BUCKETS)));
    const keysAt = load<usize>(TABLE_AT) + (bucket << 4);
    const cellsAt = load<usize>(WEIGHTS_AT) + (bucket << 3);
    const found = i32x4.bitmask(i32x4.eq(v128.load(keysAt), v128.load32_splat(keys + at)));
    const bits = key ^ noise;
    const weightDice = i64((bits >>> 15) | 1) << 13;
    const levelDice = i64(((bits & 65535) << 1) | 1) << 16;
    const squares = gradient * gradient;
    if (found !== 0) {
      const entryAt = cellsAt + (ctz(found) << 1);
      const entry = i32(load<i16>(entryAt));
      let level = entry & 15;
      if (squares > levelDice << level) level = inline.always(raise(level, squares, levelDice));
      const rounded = i32((gradient * inline.always(rateAt(level)) + weightDice) >> 30);
      store<i16>(entryAt, (inline.always(within((entry >> 4) + rounded, 2047)) << 4) | level);
      continue;
    }

    const level = squares > levelDice ? inline.always(raise(0, squares, levelDice)) : 0;
    const change = gradient * inline.always(rateAt(level));
    const hashed = inline.always(reduce((key + output) * 0x2c1b3c6d, tailLength()));
    const cellAt = tail() + (hashed < load<u32>(LENT) ? hashed + load<u32>(HALF_TAIL) : hashed);
    const cell = i32(load<i8>(cellAt));
    const sign = signOf(key);
    const steps = ((sign * cell) << 2) + i32((change + weightDice) >> 30);
    const lightest = lightestOf(cellsAt);
    const lightestAt = cellsAt + ((lightest & 3) << 1);
    // Only a weight at the limit cannot be outweighed once the newcomer's is clamped too.
    if (abs(steps) > lightest >> 2 && lightest >> 2 < 2047) {
      store<u32>(keysAt + ((lightest & 3) << 2), key);
      store<i16>(lightestAt, (inline.always(within(steps, 2047)) << 4) | level);
      continue;
    }
    store<i8>(
      cellAt,
      inline.always(within(cell + sign * i32((gradient * tailRate + weightDice) >> 30), 127)),
    );
    tailSquares += squares >> 16;
    if (abs(change) > levelDice << 4) {
      const incumbent = i32(load<i16>(lightestAt));
      if (lightest > 3) store<i16>(lightestAt, incumbent - 16 - ((incumbent >> 31) << 5));
    }
  }
  return tailSquares;
}
