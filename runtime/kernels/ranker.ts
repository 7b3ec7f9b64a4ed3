// `cross` of src/learners/ranker/scores.ts, with four of the items' features to a vector. Each lane
// adds up in the order of the JS path, so the sums have the same bits.

import {
  BUCKET_CELLS,
  IS_PAIR,
  LEVEL_FRACTION_BITS,
  LEVEL_MAX,
  MEAN_SHIFT,
  MEAN_STEP,
  TAG_BITS,
  TAG_MASK,
} from "../../src/learners/ranker/cells";
import { mixLanes, reduceLanes } from "./lib/hash";

const BUCKET_BYTES = 4 * BUCKET_CELLS;
const FLOAT_FRACTION_BITS = 23;

/** A bucket's cells that have the tag, folded into four lanes. At most one of them is not zero. */
function matchesIn(bucket: usize, tag: v128): v128 {
  const mask = i32x4.splat(TAG_MASK);
  const low = v128.load(bucket);
  const high = v128.load(bucket, 16);
  return v128.or(
    v128.and(low, i32x4.eq(v128.and(low, mask), tag)),
    v128.and(high, i32x4.eq(v128.and(high, mask), tag)),
  );
}

/** The even lanes of the result fold `a`, and the odd ones `b`. */
function foldPair(a: v128, b: v128): v128 {
  return v128.or(i32x4.shuffle(a, b, 0, 4, 1, 5), i32x4.shuffle(a, b, 2, 6, 3, 7));
}

/** The cells of four hashes. */
function cellsOf(table: usize, buckets: v128, hashes: v128): v128 {
  const mask = i32x4.splat(TAG_MASK);
  const tags = v128.and(hashes, mask);
  const places = reduceLanes(v128.andnot(hashes, mask), buckets);
  const a = matchesIn(
    table + BUCKET_BYTES * i32x4.extract_lane(places, 0),
    i32x4.shuffle(tags, tags, 0, 0, 0, 0),
  );
  const b = matchesIn(
    table + BUCKET_BYTES * i32x4.extract_lane(places, 1),
    i32x4.shuffle(tags, tags, 1, 1, 1, 1),
  );
  const c = matchesIn(
    table + BUCKET_BYTES * i32x4.extract_lane(places, 2),
    i32x4.shuffle(tags, tags, 2, 2, 2, 2),
  );
  const d = matchesIn(
    table + BUCKET_BYTES * i32x4.extract_lane(places, 3),
    i32x4.shuffle(tags, tags, 3, 3, 3, 3),
  );
  const first = foldPair(a, b);
  const second = foldPair(c, d);
  return v128.or(i64x2.shuffle(first, second, 0, 2), i64x2.shuffle(first, second, 1, 3));
}

/** As floats, which hold them exactly. */
function meansOf(cells: v128): v128 {
  return f32x4.mul(
    f32x4.convert_i32x4_s(i32x4.shr_s(cells, MEAN_SHIFT)),
    f32x4.splat(f32(MEAN_STEP)),
  );
}

/** A level counts down from the bits of the float 1. */
function variancesOf(cells: v128): v128 {
  const levels = v128.and(i32x4.shr_u(cells, TAG_BITS), i32x4.splat(LEVEL_MAX));
  return i32x4.sub(f32x4.splat(1), i32x4.shl(levels, FLOAT_FRACTION_BITS - LEVEL_FRACTION_BITS));
}

function lowTimes(floats: v128, by: v128): v128 {
  return f64x2.mul(f64x2.promote_low_f32x4(floats), by);
}

function highTimes(floats: v128, by: v128): v128 {
  return lowTimes(i64x2.shuffle(floats, floats, 1, 1), by);
}

/** Writes four doubles: the lone weights' floats and the pairs' sums, each times its factor. */
function storeSums(to: usize, lone: v128, loneBy: f64, low: v128, high: v128, pairBy: f64): void {
  const loneFactor = f64x2.splat(loneBy);
  const pairFactor = f64x2.splat(pairBy);
  v128.store(to, f64x2.add(lowTimes(lone, loneFactor), f64x2.mul(low, pairFactor)));
  v128.store(to, f64x2.add(highTimes(lone, loneFactor), f64x2.mul(high, pairFactor)), 16);
}

/** Reads up to three ids past `idCount`, and writes as many results too many. */
export function cross(
  table: usize,
  bucketCount: u32,
  loneGain: f64,
  pairGain: f64,
  contextKeys: usize,
  contextValues: usize,
  contextCount: usize,
  ids: usize,
  idCount: usize,
  effects: usize,
  effectVariances: usize,
): void {
  const buckets = i32x4.splat(bucketCount);
  const isPair = i32x4.splat(IS_PAIR);
  for (let i: usize = 0; i < idCount; i += 4) {
    const four = v128.load(ids + 4 * i);
    let sumLow = f64x2.splat(0);
    let sumHigh = sumLow;
    let varianceLow = sumLow;
    let varianceHigh = sumLow;
    for (let j: usize = 0; j < contextCount; j++) {
      const mixed = mixLanes(i32x4.add(four, v128.load32_splat(contextKeys + 4 * j)));
      const cells = cellsOf(table, buckets, v128.or(mixed, isPair));
      const value = v128.load64_splat(contextValues + 8 * j);
      const square = f64x2.mul(value, value);
      const means = meansOf(cells);
      const variances = variancesOf(cells);
      sumLow = f64x2.add(sumLow, lowTimes(means, value));
      sumHigh = f64x2.add(sumHigh, highTimes(means, value));
      varianceLow = f64x2.add(varianceLow, lowTimes(variances, square));
      varianceHigh = f64x2.add(varianceHigh, highTimes(variances, square));
    }
    const lone = cellsOf(table, buckets, v128.andnot(mixLanes(four), isPair));
    storeSums(effects + 8 * i, meansOf(lone), loneGain, sumLow, sumHigh, pairGain);
    storeSums(
      effectVariances + 8 * i,
      variancesOf(lone),
      loneGain * loneGain,
      varianceLow,
      varianceHigh,
      pairGain * pairGain,
    );
  }
}
