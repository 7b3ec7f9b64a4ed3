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
} from "../../../src/learners/packed/weights";
import { signOf } from "../lib/hash";
import { limited } from "../lib/math";
import { featureCount, keys, scaledValues } from "./features";
import * as lookup from "./lookup";

const WAY_BITS = ctz(WAYS);
const ONE_STEP = 1 << LEVEL_BITS;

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

function retire(key: u32, output: u32, steps: i32, bits: u32): void {
  const cellAt = lookup.tailCellAt(key, output);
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
  tailRate: i32,
  noise: u32,
  probeSigns: u32,
): i64 {
  lookup.openOutput(output);
  let tailSquares: i64 = 0;
  let signedSum: i64 = 0;
  let valueBits: i64 = 0;
  let parts = 0;
  for (let at = skipped << 2, end = featureCount << 2; at < end; at += stride << 2) {
    if (load<i64>(scaledValues + (at << 1)) !== valueBits) {
      valueBits = load<i64>(scaledValues + (at << 1));
      parts = i32(
        inline.always(limited(factor * reinterpret<f64>(valueBits), GRADIENT_MAX)) * GRADIENT_PARTS,
      );
    }
    const gradient = i64(parts);
    const key = load<u32>(keys + at);
    signedSum += i64(((i32(key * probeSigns) >> 31) | 1) * parts);
    const bucket = inline.always(lookup.bucketOf(key));
    const keysAt = inline.always(lookup.keysOf(bucket));
    const cellsAt = inline.always(lookup.cellsOf(bucket));
    const found = inline.always(lookup.waysWith(keysAt, keys + at));
    const bits = key ^ noise;
    const weightDice = i64((bits >>> (DICE_BITS - 1)) | 1) << (CHANGE_BITS - THROW_BITS);
    const levelDice = i64(((bits & (DICE_SIDES - 1)) << 1) | 1) << (LEVEL_UNIT_BITS - THROW_BITS);
    const squares = gradient * gradient;
    if (found !== 0) {
      const entryAt = cellsAt + (ctz(found) << 1);
      const entry = i32(load<i16>(entryAt));
      let level = entry & LEVEL_MAX;
      if (squares > levelDice << level) level = inline.always(raise(level, squares, levelDice));
      const rounded = i32(
        (gradient * inline.always(lookup.rateAt(level)) + weightDice) >> CHANGE_BITS,
      );
      store<i16>(
        entryAt,
        (inline.always(within((entry >> LEVEL_BITS) + rounded, TABLE_STEPS_MAX)) << LEVEL_BITS) |
          level,
      );
      continue;
    }

    const level = squares > levelDice ? inline.always(raise(0, squares, levelDice)) : 0;
    const change = gradient * inline.always(lookup.rateAt(level));
    const cellAt = inline.always(lookup.tailCellAt(key, output));
    const cell = i32(load<i8>(cellAt));
    const sign = signOf(key);
    const steps = sign * cell * TAIL_STEP + i32((change + weightDice) >> CHANGE_BITS);
    const lightest = lookup.lightestOf(cellsAt);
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
          cell + sign * i32((gradient * i64(tailRate) + weightDice) >> CHANGE_BITS),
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
