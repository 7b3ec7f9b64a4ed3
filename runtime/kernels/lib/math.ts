// The same operations, in the same order, as src/structures/math.ts and loss.ts.

import { HUBER_THRESHOLD } from "../../../src/structures/loss";
import {
  FLOAT32_LIMIT,
  LN2_HIGH,
  LN2_LOW,
  LOG_REST_MAX,
  LOG_TERM_MAX,
  PADE_0,
  PADE_1,
  PADE_2,
  PADE_3,
  PADE_4,
  PADE_5,
  POWER_MAX,
} from "../../../src/structures/math";

/** Of a double. */
const FRACTION_BITS: u64 = 52;
const EXPONENT_BIAS = 1023;
/** With this added, a whole number is the low bits of a double. */
const WHOLE_IN_FRACTION = f64(u64(1) << FRACTION_BITS);

export function clamp(value: f64, low: f64, high: f64): f64 {
  return value < low ? low : value > high ? high : value;
}

/** `max`, without its care for NaN and zeros, which makes that slow. */
export function atLeast(value: f64, low: f64): f64 {
  return value < low ? low : value;
}

/** `clamp` from `-limit` to `limit`, with one comparison. */
export function limited(value: f64, limit: f64): f64 {
  return abs(value) > limit ? copysign(limit, value) : value;
}

export function isWithin(value: f64, low: f64, high: f64): bool {
  return value >= low && value <= high;
}

export function saturate(value: f64): f64 {
  return inline.always(limited(value, FLOAT32_LIMIT));
}

function powerOfTwo(exponent: i32): f64 {
  return reinterpret<f64>(i64(exponent + EXPONENT_BIAS) << FRACTION_BITS);
}

export function exp(power: f64): f64 {
  const bounded = limited(power, POWER_MAX);
  const doublings = floor(bounded / Math.LN2 + 0.5);
  const rest = bounded - doublings * LN2_HIGH - doublings * LN2_LOW;
  const square = rest * rest;
  const even = ((square + PADE_4) * square + PADE_2) * square + PADE_0;
  const odd = ((PADE_5 * square + PADE_3) * square + PADE_1) * rest;
  return ((even + odd) / (even - odd)) * powerOfTwo(i32(doublings));
}

function plus(lanes: v128, term: f64): v128 {
  return f64x2.add(lanes, f64x2.splat(term));
}

function times(lanes: v128, factor: f64): v128 {
  return f64x2.mul(lanes, f64x2.splat(factor));
}

/** `exp` of two powers that are not above 0. */
export function expLanes(powers: v128): v128 {
  const bounded = f64x2.pmax(powers, f64x2.splat(-POWER_MAX));
  const doublings = f64x2.floor(plus(f64x2.div(bounded, f64x2.splat(Math.LN2)), 0.5));
  const rest = f64x2.sub(f64x2.sub(bounded, times(doublings, LN2_HIGH)), times(doublings, LN2_LOW));
  const square = f64x2.mul(rest, rest);
  const even = plus(
    f64x2.mul(plus(f64x2.mul(plus(square, PADE_4), square), PADE_2), square),
    PADE_0,
  );
  const odd = f64x2.mul(plus(f64x2.mul(plus(times(square, PADE_5), PADE_3), square), PADE_1), rest);
  const scales = i64x2.shl(plus(doublings, WHOLE_IN_FRACTION + EXPONENT_BIAS), i32(FRACTION_BITS));
  return f64x2.mul(f64x2.div(f64x2.add(even, odd), f64x2.sub(even, odd)), scales);
}

/** For a value from 1 to 65536. */
export function log(value: f64): f64 {
  let rest = value;
  let halvings = 0;
  for (; rest > LOG_REST_MAX; halvings++) rest /= 2;
  const ratio = (rest - 1) / (rest + 1);
  let series: f64 = 0;
  for (let term = LOG_TERM_MAX; term > 0; term -= 2)
    series = 1 / f64(term) + series * ratio * ratio;
  return f64(halvings) * Math.LN2 + 2 * ratio * series;
}

export function squareRoot(value: f64): f64 {
  return value > 0 ? sqrt(min(value, f64.MAX_VALUE)) : 0;
}

export function sigmoid(score: f64): f64 {
  return 1 / (1 + exp(-score));
}

export function squash(value: f64): f64 {
  if (abs(value) <= 1) return value;
  const bits = reinterpret<u64>(abs(value) + 1);
  const halvings = f64(i32(bits >>> FRACTION_BITS) - EXPONENT_BIAS);
  const rest = reinterpret<f64>((bits & ((1 << FRACTION_BITS) - 1)) | reinterpret<u64>(1.0));
  return value < 0 ? 1 - halvings - rest : halvings + rest - 1;
}

/** `squash` of two values, with no branch to mispredict. */
export function squashLanes(values: v128): v128 {
  const one = f64x2.splat(1);
  const sizes = f64x2.abs(values);
  const bits = f64x2.add(sizes, one);
  const exponents = v128.or(i64x2.shr_u(bits, i32(FRACTION_BITS)), f64x2.splat(WHOLE_IN_FRACTION));
  const halvings = plus(exponents, -(WHOLE_IN_FRACTION + EXPONENT_BIAS));
  const rest = v128.or(v128.and(bits, i64x2.splat((1 << FRACTION_BITS) - 1)), one);
  const far = v128.bitselect(
    f64x2.sub(f64x2.sub(one, halvings), rest),
    f64x2.sub(f64x2.add(halvings, rest), one),
    f64x2.lt(values, one),
  );
  return v128.bitselect(values, far, f64x2.le(sizes, one));
}

export function logisticResidual(score: f64, target: f64): f64 {
  return target !== 0 ? sigmoid(-score) : -sigmoid(score);
}

export function smoothedHingeResidual(score: f64, target: f64): f64 {
  return target !== 0 ? clamp(1 - score, 0, 1) : -clamp(1 + score, 0, 1);
}

export function regressionResidual(score: f64, target: f64, huber: bool): f64 {
  return huber ? limited(target - score, HUBER_THRESHOLD) : target - score;
}
