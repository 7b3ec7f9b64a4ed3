// Decimal digits, sixteen at a time. Each table is written by `writeTables`.

import { SPACE, ZERO } from "./ascii";

/** Vectors, which are faster loaded than rebuilt. */
const ZEROS: usize = 1024;
/** Added to a byte, sets its top bit unless it is below ten. */
const DIGIT_LIMITS = ZEROS + 16;
const FIRST_VISIBLE = ZEROS + 32;
/** Each joins neighbouring lanes to one number with twice the digits. */
const TO_PAIRS = ZEROS + 48;
const TO_QUADS = ZEROS + 64;
const TO_OCTETS = ZEROS + 80;
/** 10 to the powers from -EXPONENT_MAX up. */
const POWERS: usize = 1152;
/** Swizzles that drop the point from a run of digits and move the rest to the right. */
const SWIZZLES: usize = 3072;
export const EXPONENT_MAX = 80;
/** What the high eight of sixteen digits count for. */
export const OCTET: i64 = 100000000;

export function writeTables(): void {
  v128.store(ZEROS, i8x16.splat(i8(ZERO)));
  v128.store(DIGIT_LIMITS, i8x16.splat(i8(128 - 10)));
  v128.store(FIRST_VISIBLE, i8x16.splat(i8(SPACE + 1)));
  v128.store(TO_PAIRS, i16x8.splat((10 << 8) + 1));
  v128.store(TO_QUADS, i32x4.splat((1 << 16) + 100));
  v128.store(TO_OCTETS, i32x4.splat((1 << 16) + 10000));
  let power: f64 = 1;
  for (let exponent = 0; exponent <= EXPONENT_MAX; exponent++, power *= 10) {
    store<f64>(POWERS + 8 * (EXPONENT_MAX + exponent), power);
    store<f64>(POWERS + 8 * (EXPONENT_MAX - exponent), 1 / power);
  }
  for (let whole = 0; whole <= 16; whole++) {
    for (let end = whole; end <= 16; end++) {
      let from = end - 1;
      for (let lane = 15; lane >= 0; lane--, from--) {
        if (from === whole) from--;
        store<i8>(SWIZZLES + 16 * (17 * whole + end) + lane, from < 0 ? -128 : from);
      }
    }
  }
}

/** Exact from 0 to 22, and otherwise within 1e-14 of the true power. */
export function powerOfTen(exponent: i32): f64 {
  return load<f64>(<usize>(8 * (EXPONENT_MAX + exponent)), POWERS);
}

/** Sixteen bytes, with each digit as its value. */
export function digitsAt(at: usize): v128 {
  return v128.xor(v128.load(at), v128.load(ZEROS));
}

/** A bit for each of the sixteen that is no digit. */
export function nonDigits(digits: v128): i32 {
  return i8x16.bitmask(i8x16.add_sat_u(digits, v128.load(DIGIT_LIMITS)));
}

/** A bit for each of sixteen bytes that is not a visible ASCII character. */
export function separatorsAt(at: usize): i32 {
  return i8x16.bitmask(i8x16.gt_s(v128.load(FIRST_VISIBLE), v128.load(at)));
}

/** The digits up to `end`, but for a point at `whole`, moved to the right. */
export function aligned(digits: v128, whole: i32, end: i32): v128 {
  return i8x16.swizzle(digits, v128.load(<usize>(16 * (17 * whole + end)), SWIZZLES));
}

/** Sixteen digits as four numbers. */
export function quadsOf(digits: v128): v128 {
  const pairs = i16x8.shr_u(i16x8.mul(digits, v128.load(TO_PAIRS)), 8);
  return i32x4.dot_i16x8_s(pairs, v128.load(TO_QUADS));
}

/** The high and low eight digits of one number, then of another. */
export function octets(first: v128, second: v128): v128 {
  return i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(first, second), v128.load(TO_OCTETS));
}
