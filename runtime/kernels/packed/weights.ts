// Mirrors src/learners/packed/weights.ts.

import {
  LEVEL_BITS,
  LEVEL_MAX,
  TABLE_STEPS_MAX,
  TAIL_STEP,
  TAIL_STEPS_MAX,
  WAYS,
} from "../../../src/learners/packed/layout";
import {
  DICE_BITS,
  DICE_SIDES,
  EROSION,
  GRADIENT_MAX,
  GRADIENT_PARTS,
  INCUMBENT_SHARES,
  INITIAL_SQUARES,
  NEWCOMER_SHARES,
  RATE_PARTS,
  SQUARE_PARTS,
  TAIL_MULTIPLIER,
} from "../../../src/learners/packed/weights";
import { outputs } from "../lib/call";
import { reduce, reduceLanes, signOf } from "../lib/hash";
import { clamp } from "../lib/math";
import { featureCount, keys, scaledValues } from "./features";
import { lentCells, tableCells, tableEntries, tableKeys, tail, tailLength } from "./model";

if (WAYS !== 4) ERROR("a bucket's keys are compared as one vector");
const WAY_BITS = ctz(WAYS);
const BUCKET_KEY_BYTES = 4 * WAYS;
const BUCKET_CELL_BYTES = 2 * WAYS;
const ONE_STEP = 1 << LEVEL_BITS;
/** Brings a tail cell from the top byte of a lane to table steps. */
const TAIL_SHIFT = 24 - ctz(TAIL_STEP);

// Updates are in fixed point. These count the bits after the point.
/** Of a squared gradient. */
const SQUARE_BITS = 2 * ctz<i64>(GRADIENT_PARTS);
/** Of a squared gradient, in units of `INITIAL_SQUARES`. */
const LEVEL_UNIT_BITS = SQUARE_BITS - ctz(i64(1.0 / INITIAL_SQUARES));
/** Of a gradient times a rate. */
const CHANGE_BITS = ctz<i64>(GRADIENT_PARTS) + ctz<i64>(RATE_PARTS);
/** Of a throw of the dice, which is a whole number and a half. */
const THROW_BITS = i64(DICE_BITS) + 1;
/** Brings a level's throw to the change that erodes an entry with that chance. */
const EROSION_SHIFT = CHANGE_BITS - LEVEL_UNIT_BITS + ctz(i64(1.0 / EROSION));

/** The rate at each level, as an i32. */
const LEVEL_RATES = memory.data(4 * (LEVEL_MAX + 1), 16);
/** Vectors that the look-up loop reads from memory: V8 would build them anew in every round. */
const EVEN = memory.data(16, 16);
const MULTIPLIER = memory.data(16, 16);
const BUCKETS = memory.data(16, 16);
const TAIL_LENGTH = memory.data(16, 16);
const HALF_TAIL = memory.data(16, 16);
const LENT = memory.data(16, 16);
/** Words that the update loop reads from memory, for the same reason. */
const TABLE_AT = memory.data(4, 4);
const WEIGHTS_AT = memory.data(4, 4);
const WAY_NUMBERS = memory.data(16, 16);
const OUTPUT = memory.data(16, 16);

/** Each pair of levels has half the rates of the pair before. */
export function fillRates(tableRate: f64, tableRateMax: i32): void {
  const even = i32(tableRate);
  const odd = i32(tableRate * Math.SQRT1_2);
  let rates = i32x4(even, odd, even >> 1, odd >> 1);
  for (let level = 0; level <= LEVEL_MAX; level += 4) {
    v128.store(LEVEL_RATES + (level << 2), i32x4.min_s(rates, i32x4.splat(tableRateMax)));
    rates = i32x4.shr_s(rates, 2);
  }
}

export function fillConstants(): void {
  v128.store(WAY_NUMBERS, i32x4(0, 1, 2, 3));
  v128.store(EVEN, i32x4.splat(-2));
  v128.store(MULTIPLIER, i32x4.splat(TAIL_MULTIPLIER));
  v128.store(BUCKETS, i32x4.splat(tableEntries() / WAYS / outputs()));
  v128.store(TAIL_LENGTH, i32x4.splat(tailLength()));
  v128.store(HALF_TAIL, i32x4.splat(tailLength() >> 1));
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
    i32x4.eq(v128.load(tableAt + first * BUCKET_KEY_BYTES), firstKey),
    i32x4.eq(v128.load(tableAt + second * BUCKET_KEY_BYTES), secondKey),
  );
  const cells = v128.load64_lane(
    weightsAt + second * BUCKET_CELL_BYTES,
    v128.load64_zero(weightsAt + first * BUCKET_CELL_BYTES),
    1,
  );
  return i16x8.sub(v128.and(cells, i16x8.shl(found, LEVEL_BITS)), found);
}

/** Looks up four features at a time, in the table and the tail both, with no branch to mispredict. */
export function weightedSum(output: u32): f64 {
  const buckets = load<u32>(BUCKETS);
  const tableAt = tableKeys() + output * buckets * BUCKET_KEY_BYTES;
  const weightsAt = tableCells() + output * buckets * BUCKET_CELL_BYTES;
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

    const hash = i32x4.mul(i32x4.add(key, v128.load(OUTPUT)), v128.load(MULTIPLIER));
    let cell = inline.always(reduceLanes(v128.and(hash, v128.load(EVEN)), v128.load(TAIL_LENGTH)));
    cell = i32x4.add(cell, v128.and(i32x4.lt_s(cell, v128.load(LENT)), v128.load(HALF_TAIL)));
    let estimate = v128.load8_lane(tailAt + i32x4.extract_lane(cell, 0), i32x4.splat(0), 3);
    estimate = v128.load8_lane(tailAt + i32x4.extract_lane(cell, 1), estimate, 7);
    estimate = v128.load8_lane(tailAt + i32x4.extract_lane(cell, 2), estimate, 11);
    estimate = v128.load8_lane(tailAt + i32x4.extract_lane(cell, 3), estimate, 15);
    const negative = i32x4.shr_s(i32x4.shl(key, 31), 31);
    estimate = i32x4.sub(v128.xor(i32x4.shr_s(estimate, TAIL_SHIFT), negative), negative);

    const missing = i32x4.eq(exact, i32x4.splat(0));
    const steps = v128.or(i32x4.shr_s(exact, LEVEL_BITS), v128.and(estimate, missing));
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
  for (let left = squares; level < LEVEL_MAX && left > dice << level; level++)
    left -= (i64(1) << LEVEL_UNIT_BITS) << i64(level);
  return level;
}

function rateAt(level: i32): i64 {
  return load<i32>(level << 2, LEVEL_RATES);
}

/** A bucket's least magnitude times `WAYS`, plus the first way that has it. */
function lightestOf(cells: usize): i32 {
  const magnitudes = i32x4.abs(i32x4.shr_s(v128.load16x4_s(cells), LEVEL_BITS));
  const ranked = v128.or(i32x4.shl(magnitudes, WAY_BITS), v128.load(WAY_NUMBERS));
  const pairs = i32x4.min_s(ranked, i32x4.shuffle(ranked, ranked, 2, 3, 0, 1));
  return i32x4.extract_lane(i32x4.min_s(pairs, i32x4.shuffle(pairs, pairs, 1, 0, 3, 2)), 0);
}

function tailCellAt(key: u32, output: u32): usize {
  const hashed = inline.always(reduce((key + output) * TAIL_MULTIPLIER, tailLength()));
  return tail() + (hashed < load<u32>(LENT) ? hashed + load<u32>(HALF_TAIL) : hashed);
}

function retire(key: u32, output: u32, steps: i32, bits: u32): void {
  const cellAt = tailCellAt(key, output);
  const parts = 2 * TAIL_STEP;
  const sum = TAIL_STEP * i32(load<i8>(cellAt)) + signOf(key) * steps + (bits & (parts - 1));
  store<i8>(cellAt, within(sum >> ctz(parts), TAIL_STEPS_MAX));
}

/** Of the last `moveWeights`. */
export let probe: i64 = 0;

/**
 * Returns the sum of the squared gradients that went to the tail. Every product is exact, here and
 * in the JS path's doubles.
 */
export function moveWeights(
  output: u32,
  skipped: u32,
  stride: u32,
  factor: f64,
  tailRate: i64,
  noise: u32,
  probeSigns: u32,
): i64 {
  store<u32>(LENT, lentCells());
  store<usize>(TABLE_AT, tableKeys() + output * load<u32>(BUCKETS) * BUCKET_KEY_BYTES);
  store<usize>(WEIGHTS_AT, tableCells() + output * load<u32>(BUCKETS) * BUCKET_CELL_BYTES);
  let tailSquares: i64 = 0;
  let signedSum: i64 = 0;
  let valueBits: i64 = 0;
  let gradient: i64 = 0;
  for (let at = skipped << 2, end = featureCount << 2; at < end; at += stride << 2) {
    if (load<i64>(scaledValues + (at << 1)) !== valueBits) {
      valueBits = load<i64>(scaledValues + (at << 1));
      gradient = i64(
        inline.always(clamp(factor * reinterpret<f64>(valueBits), -GRADIENT_MAX, GRADIENT_MAX)) *
          GRADIENT_PARTS,
      );
    }
    const key = load<u32>(keys + at);
    signedSum += i64((i32(key * probeSigns) >> 31) | 1) * gradient;
    const bucket = inline.always(reduce(key, load<u32>(BUCKETS)));
    const keysAt = load<usize>(TABLE_AT) + bucket * BUCKET_KEY_BYTES;
    const cellsAt = load<usize>(WEIGHTS_AT) + bucket * BUCKET_CELL_BYTES;
    const found = i32x4.bitmask(i32x4.eq(v128.load(keysAt), v128.load32_splat(keys + at)));
    const bits = key ^ noise;
    const weightDice = i64((bits >>> (DICE_BITS - 1)) | 1) << (CHANGE_BITS - THROW_BITS);
    const levelDice = i64(((bits & (DICE_SIDES - 1)) << 1) | 1) << (LEVEL_UNIT_BITS - THROW_BITS);
    const squares = gradient * gradient;
    if (found !== 0) {
      const entryAt = cellsAt + (ctz(found) << 1);
      const entry = i32(load<i16>(entryAt));
      let level = entry & LEVEL_MAX;
      if (squares > levelDice << level) level = inline.always(raise(level, squares, levelDice));
      const rounded = i32((gradient * inline.always(rateAt(level)) + weightDice) >> CHANGE_BITS);
      store<i16>(
        entryAt,
        (inline.always(within((entry >> LEVEL_BITS) + rounded, TABLE_STEPS_MAX)) << LEVEL_BITS) |
          level,
      );
      continue;
    }

    const level = squares > levelDice ? inline.always(raise(0, squares, levelDice)) : 0;
    const change = gradient * inline.always(rateAt(level));
    const cellAt = inline.always(tailCellAt(key, output));
    const cell = i32(load<i8>(cellAt));
    const sign = signOf(key);
    const steps = sign * cell * TAIL_STEP + i32((change + weightDice) >> CHANGE_BITS);
    const lightest = lightestOf(cellsAt);
    const lightestAt = cellsAt + ((lightest & (WAYS - 1)) << 1);
    if (
      NEWCOMER_SHARES * min(abs(steps), TABLE_STEPS_MAX) >
      INCUMBENT_SHARES * (lightest >> WAY_BITS)
    ) {
      const keyAt = keysAt + ((lightest & (WAYS - 1)) << 2);
      if (lightest >= WAYS)
        retire(load<u32>(keyAt), output, i32(load<i16>(lightestAt)) >> LEVEL_BITS, bits);
      store<u32>(keyAt, key);
      store<i16>(lightestAt, (inline.always(within(steps, TABLE_STEPS_MAX)) << LEVEL_BITS) | level);
      continue;
    }
    store<i8>(
      cellAt,
      inline.always(
        within(
          cell + sign * i32((gradient * tailRate + weightDice) >> CHANGE_BITS),
          TAIL_STEPS_MAX,
        ),
      ),
    );
    tailSquares += squares >> (SQUARE_BITS - ctz<i64>(SQUARE_PARTS));
    if (abs(change) > levelDice << EROSION_SHIFT) {
      const incumbent = i32(load<i16>(lightestAt));
      if (lightest >= WAYS)
        store<i16>(lightestAt, incumbent - ONE_STEP - (incumbent >> 31) * (2 * ONE_STEP));
    }
  }
  probe = signedSum;
  return tailSquares;
}
