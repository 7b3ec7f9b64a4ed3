import { byteAt, isDigit, isSign, LETTER_E, LOWER_CASE, MINUS, ZERO } from "./ascii";
import {
  aligned,
  digitsAt,
  EXPONENT_MAX,
  nonDigits,
  OCTET,
  octets,
  powerOfTen,
  quadsOf,
} from "./digits";

/** Far more than the error of a product here, and far less than the gap between two floats. */
const TOLERANCE: f64 = 1e-13;
/** Just below the largest float. */
const FLOAT_MAX: f32 = 3.4e38;
/** A double holds any number of so many digits, and so their quotient by a power of ten is the nearest. */
const EXACT_DIGITS_MAX = 15;

/** What `readDigits` found in the sixteen bytes after a sign. */
let mantissa: f64 = 0;
let decimals = 0;
let digitCount = 0;

/**
 * More digits, or an exponent, may follow those read up to `from`. NaN if the value is malformed,
 * or if what is known of it does not settle its float.
 */
function finishValue(from: usize, end: usize): f32 {
  let at = from;
  while (isDigit(byteAt(at))) at++;
  if (at > from && decimals === 0) return NaN;
  const highest = at > from ? mantissa + 1 : mantissa;
  let exponent = 0;
  if (at < end) {
    if ((byteAt(at++) | LOWER_CASE) !== LETTER_E) return NaN;
    const sign = byteAt(at);
    if (isSign(sign)) at++;
    if (at === end || end - at > 3) return NaN;
    for (; at < end; at++) {
      if (!isDigit(byteAt(at))) return NaN;
      exponent = 10 * exponent + byteAt(at) - ZERO;
    }
    if (sign === MINUS) exponent = -exponent;
  }
  if (abs(exponent - decimals) > EXPONENT_MAX) return NaN;
  const scale = powerOfTen(exponent - decimals);
  const low = f32(mantissa * scale * (1 - TOLERANCE));
  return low === f32(highest * scale * (1 + TOLERANCE)) && low < FLOAT_MAX ? low : NaN;
}

/** Returns where it stopped. The byte at `end` is no digit. */
function readDigits(from: usize, end: usize, mark: i32): usize {
  const start = from + usize(byteAt(from) === MINUS);
  const digits = digitsAt(start);
  const others = nonDigits(digits) | (1 << sizeof<v128>());
  const whole = ctz(others);
  const hasMark = i32(byteAt(start + whole) === mark) & i32(whole < 16) & i32(start + whole < end);
  const stop = ctz(others & (others - hasMark));
  const quads = quadsOf(aligned(digits, whole, stop));
  const halves = octets(quads, quads);
  mantissa = f64(i64(i32x4.extract_lane(halves, 0)) * OCTET + i32x4.extract_lane(halves, 1));
  digitCount = stop - hasMark;
  decimals = digitCount - whole;
  return start + stop;
}

function signedAs(from: usize, magnitude: f64): f64 {
  return reinterpret<f64>(reinterpret<u64>(magnitude) | (u64(byteAt(from) === MINUS) << 63));
}

/** `shortDecimal` of src/formats/numbers.ts, with no plus sign. `mark` is the decimal mark's code. */
export function shortDecimalAt(from: usize, end: usize, mark: i32): f64 {
  const stop = inline.always(readDigits(from, end, mark));
  if (stop !== end || u32(digitCount - 1) >= u32(EXACT_DIGITS_MAX)) return NaN;
  return signedAs(from, mantissa / powerOfTen(decimals));
}

/** The float that JavaScript would round any decimal to, or NaN to leave it to JavaScript. */
export function floatAt(from: usize, end: usize, mark: i32): f32 {
  const stop = inline.always(readDigits(from, end, mark));
  if (digitCount === 0) return NaN;
  const isShort = stop === end && digitCount <= EXACT_DIGITS_MAX;
  return f32(signedAs(from, isShort ? mantissa / powerOfTen(decimals) : finishValue(stop, end)));
}
