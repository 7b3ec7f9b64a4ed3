// Finds weights in the table and the tail, and their rates, with vectors.

import { LEVEL_BITS, LEVEL_MAX, TAIL_STEP, WAYS } from "../../../src/learners/packed/layout";
import { TAIL_MULTIPLIER } from "../../../src/learners/packed/weights";
import { outputs } from "../lib/call";
import { reduce, reduceLanes } from "../lib/hash";
import { featureCount, keys, scaledValues } from "./features";
import { lentCells, tableCells, tableEntries, tableKeys, tail, tailLength } from "./model";

if (WAYS !== 4) ERROR("a bucket's keys are compared as one vector");
const WAY_BITS = ctz(WAYS);
const BUCKET_KEY_BYTES = 4 * WAYS;
const BUCKET_CELL_BYTES = 2 * WAYS;
/** Brings a tail cell from the top byte of a lane to table steps. */
const TAIL_SHIFT = 24 - ctz(TAIL_STEP);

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

/** Prepares the calls below for one output. */
export function openOutput(output: u32): void {
  store<u32>(LENT, lentCells());
  store<usize>(TABLE_AT, tableKeys() + output * load<u32>(BUCKETS) * BUCKET_KEY_BYTES);
  store<usize>(WEIGHTS_AT, tableCells() + output * load<u32>(BUCKETS) * BUCKET_CELL_BYTES);
}

export function bucketOf(key: u32): u32 {
  return inline.always(reduce(key, load<u32>(BUCKETS)));
}

export function keysOf(bucket: u32): usize {
  return load<usize>(TABLE_AT) + bucket * BUCKET_KEY_BYTES;
}

export function cellsOf(bucket: u32): usize {
  return load<usize>(WEIGHTS_AT) + bucket * BUCKET_CELL_BYTES;
}

/** 0 if a bucket lacks the key at an address. Otherwise its lowest bit is the first way that has it. */
export function waysWith(keysAt: usize, keyAt: usize): i32 {
  return i32x4.bitmask(i32x4.eq(v128.load(keysAt), v128.load32_splat(keyAt)));
}

export function rateAt(level: i32): i64 {
  return load<i32>(level << 2, LEVEL_RATES);
}

/** A bucket's least magnitude times `WAYS`, plus the first way that has it. */
export function lightestOf(cells: usize): i32 {
  const magnitudes = i32x4.abs(i32x4.shr_s(v128.load16x4_s(cells), LEVEL_BITS));
  const ranked = v128.or(i32x4.shl(magnitudes, WAY_BITS), v128.load(WAY_NUMBERS));
  const pairs = i32x4.min_s(ranked, i32x4.shuffle(ranked, ranked, 2, 3, 0, 1));
  return i32x4.extract_lane(i32x4.min_s(pairs, i32x4.shuffle(pairs, pairs, 1, 0, 3, 2)), 0);
}

export function tailCellAt(key: u32, output: u32): usize {
  const hashed = inline.always(reduce((key + output) * TAIL_MULTIPLIER, tailLength()));
  return tail() + (hashed < load<u32>(LENT) ? hashed + load<u32>(HALF_TAIL) : hashed);
}
