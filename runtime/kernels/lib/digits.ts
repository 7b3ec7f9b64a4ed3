// Decimal digits, sixteen at a time. Each table is written by `writeTables`.

const CONSTANTS: usize = 1024;
/** 10 to the powers from -EXPONENT_MAX up. */
const POWERS: usize = 1152;
/** Swizzles that drop the point from a run of digits and move the rest to the right. */
const SWIZZLES: usize = 3072;
export const EXPONENT_MAX = 80;

export function writeTables(): void {
  v128.store(CONSTANTS, i8x16.splat(48));
  v128.store(CONSTANTS + 16, i8x16.splat(118));
  v128.store(CONSTANTS + 32, i8x16.splat(33));
  v128.store(CONSTANTS + 48, i16x8.splat(10 * 256 + 1));
  v128.store(CONSTANTS + 64, i32x4.splat(0x10000 + 100));
  v128.store(CONSTANTS + 80, i32x4.splat(0x10000 + 10000));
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

/** Within 1e-14 of the true power. */
export function powerOfTen(exponent: i32): f64 {
  return load<f64>(<usize>(8 * (EXPONENT_MAX + exponent)), POWERS);
}

/** Sixteen bytes, with each digit as its value. */
export function digitsAt(at: usize): v128 {
  return v128.xor(v128.load(at), v128.load(CONSTANTS));
}

/** A bit for each of the sixteen that is no digit. */
export function nonDigits(digits: v128): i32 {
  return i8x16.bitmask(i8x16.add_sat_u(digits, v128.load(CONSTANTS + 16)));
}

/** A bit for each of sixteen bytes that is not a visible ASCII character. */
export function separatorsAt(at: usize): i32 {
  return i8x16.bitmask(i8x16.gt_s(v128.load(CONSTANTS + 32), v128.load(at)));
}

/** The digits up to `end`, but for a point at `whole`, moved to the right. */
export function aligned(digits: v128, whole: i32, end: i32): v128 {
  return i8x16.swizzle(digits, v128.load(<usize>(16 * (17 * whole + end)), SWIZZLES));
}

/** Sixteen digits as four numbers. */
export function quadsOf(digits: v128): v128 {
  const pairs = i16x8.shr_u(i16x8.mul(digits, v128.load(CONSTANTS + 48)), 8);
  return i32x4.dot_i16x8_s(pairs, v128.load(CONSTANTS + 64));
}

/** The high and low eight digits of one number, then of another. */
export function octets(first: v128, second: v128): v128 {
  return i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(first, second), v128.load(CONSTANTS + 80));
}
