// The passes of src/learners/sgd/update.ts over a list of features, two at a time. An item of a list
// is the address of a record and a value; a blank one follows the last. Sums are taken in the order
// of the JS path.

import { COUNT, MEAN, SEEN, VARIANCE, WEIGHT } from "../../../src/learners/sgd/layout";
import { DENSE, ROUNDING } from "../../../src/learners/sgd/records";
import { FLOAT32_LIMIT } from "../../../src/structures/math";
import { workArea } from "../lib/call";
import { read } from "../lib/floats";
import { cell, moveIntercept, moveWeight } from "./model";

if (WEIGHT !== 0 || MEAN !== 1 || VARIANCE !== 2 || COUNT !== 3)
  ERROR("the shuffles take a record's cells in this order");

export const ITEM_BYTES: usize = 8;
/** What `observe` leaves for each pair of items: three vectors. */
export const PAIR_BYTES: usize = 48;
const CENTRE: usize = 0;
export const CENTRED: usize = 16;
export const SPREAD: usize = 32;

/** The work area starts with vector constants, which are faster loaded than rebuilt. */
const ONES: usize = 0;
const DENSES: usize = 16;
const HIGHEST: usize = 32;
const LOWEST: usize = 48;
const BLANK_RECORD: usize = 64;
export const FIXED_WORK_BYTES: usize = 80;

export let anyShrunk: bool = false;

export function fillConstants(): void {
  v128.store(workArea(), f64x2.splat(1), ONES);
  v128.store(workArea(), f64x2.splat(DENSE), DENSES);
  v128.store(workArea(), f64x2.splat(FLOAT32_LIMIT), HIGHEST);
  v128.store(workArea(), f64x2.splat(-FLOAT32_LIMIT), LOWEST);
}

export function endList(end: usize): void {
  v128.store(workArea(), f64x2.splat(0), BLANK_RECORD);
  store<u32>(end, workArea() + BLANK_RECORD);
  store<f32>(end, 0, 4);
}

export function weightedSum(items: usize, end: usize): f64 {
  let sum: f64 = 0;
  for (let item = items; item < end; item += ITEM_BYTES) {
    sum += read(load<u32>(item)) * read(item + 4);
  }
  return sum;
}

function shrink(record: usize, excess: f64, spread: f64, meanBefore: f64, offsets: bool): void {
  if (spread === 0 || excess <= 0) return;
  const change = moveWeight(record, -(excess / spread) * read(record));
  if (offsets) moveIntercept(-change * meanBefore);
  anyShrunk = anyShrunk || change !== 0;
}

function shrinkPair(item: usize, pair: usize, excess: v128, means: v128, active: bool): void {
  shrink(
    load<u32>(item),
    f64x2.extract_lane(excess, 0),
    load<f64>(pair, SPREAD),
    f64x2.extract_lane(means, 0),
    active && load<f64>(pair, CENTRE) !== 0,
  );
  shrink(
    load<u32>(item, ITEM_BYTES),
    f64x2.extract_lane(excess, 1),
    load<f64>(pair, SPREAD + 8),
    f64x2.extract_lane(means, 1),
    active && load<f64>(pair, CENTRE + 8) !== 0,
  );
}

/** Returns 1 plus the items' squares in standard units. */
export function observe(items: usize, end: usize, pairs: usize, active: bool): f64 {
  const constants = workArea();
  const perExample = f64x2.splat(ROUNDING / cell(SEEN));
  let squares: f64 = 1;
  anyShrunk = false;
  for (let item = items, pair = pairs; item < end; item += 2 * ITEM_BYTES, pair += PAIR_BYTES) {
    const first = load<u32>(item);
    const second = load<u32>(item, ITEM_BYTES);
    const ones = v128.load(constants, ONES);
    const both = v128.load(item);
    const value = f64x2.promote_low_f32x4(f32x4.shuffle(both, both, 1, 3, 1, 3));
    const low = f32x4.shuffle(v128.load(first), v128.load(second), 0, 4, 1, 5);
    const high = f32x4.shuffle(v128.load(first), v128.load(second), 2, 6, 3, 7);
    const oldMean = f64x2.promote_low_f32x4(f64x2.shuffle(low, low, 1, 1));
    const oldVariance = f64x2.promote_low_f32x4(high);
    const count = f64x2.add(f64x2.promote_low_f32x4(f64x2.shuffle(high, high, 1, 1)), ones);
    const share = f64x2.div(ones, count);
    const distance = f64x2.sub(value, oldMean);
    const move = f64x2.mul(share, distance);
    const grown = f64x2.mul(
      f64x2.sub(ones, share),
      f64x2.add(oldVariance, f64x2.mul(move, distance)),
    );
    const means = f32x4.demote_f64x2_zero(f64x2.add(oldMean, move));
    const variances = f32x4.demote_f64x2_zero(f64x2.pmin(grown, v128.load(constants, HIGHEST)));
    const counts = f32x4.demote_f64x2_zero(count);
    const newLow = f32x4.shuffle(low, means, 0, 4, 1, 5);
    const newHigh = f32x4.shuffle(variances, counts, 0, 4, 1, 5);
    v128.store(first, f64x2.shuffle(newLow, newHigh, 0, 2));
    v128.store(second, f64x2.shuffle(newLow, newHigh, 1, 3));

    const mean = f64x2.promote_low_f32x4(means);
    const variance = f64x2.promote_low_f32x4(variances);
    const presence = f64x2.pmin(f64x2.mul(f64x2.promote_low_f32x4(counts), perExample), ones);
    const dense = f64x2.gt(presence, v128.load(constants, DENSES));
    const centre = v128.and(f64x2.mul(presence, mean), dense);
    const centred = f64x2.sub(value, centre);
    const spread = f64x2.add(variance, f64x2.mul(mean, f64x2.sub(mean, centre)));
    v128.store(pair, centre, CENTRE);
    v128.store(pair, centred, CENTRED);
    v128.store(pair, spread, SPREAD);

    const zeros = f64x2.splat(0);
    const uncentred = f64x2.eq(centre, zeros);
    const before = f64x2.add(oldVariance, v128.and(f64x2.mul(oldMean, oldMean), uncentred));
    const excess = f64x2.sub(
      v128.bitselect(spread, variance, uncentred),
      f64x2.add(before, before),
    );
    if (v128.any_true(f64x2.gt(excess, zeros))) shrinkPair(item, pair, excess, oldMean, active);
    const own = v128.and(f64x2.mul(centred, f64x2.div(centred, spread)), f64x2.ne(spread, zeros));
    squares = squares + f64x2.extract_lane(own, 0) + f64x2.extract_lane(own, 1);
  }
  return squares;
}

function weightsOf(item: usize): v128 {
  const first = v128.load32_zero(load<u32>(item));
  return f64x2.promote_low_f32x4(v128.load32_lane(load<u32>(item, ITEM_BYTES), first, 1));
}

/** Adds to the weights of the features that have a spread. Returns the changes after rounding. */
function addToWeights(
  item: usize,
  pair: usize,
  before: v128,
  change: v128,
  constants: usize,
): v128 {
  const sum = f64x2.pmin(f64x2.add(before, change), v128.load(constants, HIGHEST));
  const moved = f64x2.pmax(sum, v128.load(constants, LOWEST));
  const flat = f64x2.eq(v128.load(pair, SPREAD), f64x2.splat(0));
  const rounded = f32x4.demote_f64x2_zero(v128.bitselect(before, moved, flat));
  v128.store32_lane(load<u32>(item), rounded, 0);
  v128.store32_lane(load<u32>(item, ITEM_BYTES), rounded, 1);
  return f64x2.sub(f64x2.promote_low_f32x4(rounded), before);
}

/** Returns what the intercept must make up for. */
export function moveActive(items: usize, end: usize, pairs: usize, step: f64): f64 {
  const constants = workArea();
  const stepLanes = f64x2.splat(step);
  let change: f64 = 0;
  for (let item = items, pair = pairs; item < end; item += 2 * ITEM_BYTES, pair += PAIR_BYTES) {
    const direction = f64x2.div(v128.load(pair, CENTRED), v128.load(pair, SPREAD));
    const before = inline.always(weightsOf(item));
    const wanted = f64x2.mul(stepLanes, direction);
    const moved = inline.always(addToWeights(item, pair, before, wanted, constants));
    const shift = f64x2.mul(v128.load(pair, CENTRE), moved);
    change = change - f64x2.extract_lane(shift, 0) - f64x2.extract_lane(shift, 1);
  }
  return change;
}

export function moveChallengers(
  items: usize,
  end: usize,
  pairs: usize,
  rate: f64,
  residual: f64,
  curvature: f64,
): void {
  const constants = workArea();
  const rates = f64x2.splat(rate);
  for (let item = items, pair = pairs; item < end; item += 2 * ITEM_BYTES, pair += PAIR_BYTES) {
    const centred = v128.load(pair, CENTRED);
    const direction = f64x2.div(centred, v128.load(pair, SPREAD));
    const before = inline.always(weightsOf(item));
    const explained = f64x2.mul(f64x2.mul(f64x2.splat(curvature), before), centred);
    const left = f64x2.sub(f64x2.splat(residual), explained);
    const damping = f64x2.add(
      v128.load(constants, ONES),
      f64x2.mul(f64x2.mul(rates, centred), direction),
    );
    const wanted = f64x2.div(f64x2.mul(f64x2.mul(rates, left), direction), damping);
    inline.always(addToWeights(item, pair, before, wanted, constants));
  }
}
