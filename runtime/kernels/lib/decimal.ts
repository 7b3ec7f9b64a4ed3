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
/** A double holds any number of so many digits, so its quotient by a power of ten is the nearest. */
const EXACT_DIGITS_MAX: u32 = 15;

/** The digits up to `stop` as one number, without a mark at `whole`. */
function mantissaOf(digits: v128, whole: i32, stop: i32): f64 {
  const quads = quadsOf(aligned(digits, whole, stop));
  const halves = octets(quads, quads);
  return f64(i64(i32x4.extract_lane(halves, 0)) * OCTET + i32x4.extract_lane(halves, 1));
}

/** `shortDecimal` of src/formats/numbers.ts, with no plus sign. `mark` is the decimal mark's code. */
export function shortDecimalAt(from: usize, end: usize, mark: i32): f64 {
  const isNegative = i32(byteAt(from) === MINUS);
  const start = from + isNegative;
  const length = i32(end - start);
  const digits = digitsAt(start);
  const others = nonDigits(digits) & ((1 << length) - 1);
  const hasMark = i32(others !== 0);
  const whole = ctz(others | (1 << length));
  if (u32(length - hasMark - 1) >= EXACT_DIGITS_MAX || (others & (others - 1)) !== 0) return NaN;
  if (hasMark & i32(byteAt(start + whole) !== mark)) return NaN;
  const mantissa = inline.always(mantissaOf(digits, whole, length));
  return (mantissa * f64(1 - 2 * isNegative)) / powerOfTen(length - whole - hasMark);
}

/**
 * `mantissa` holds a value's digits up to `from`; more of them, or an exponent, may follow. NaN if
 * it is malformed, or if what is known of it does not settle its float.
 */
function finishValue(mantissa: f64, decimals: i32, from: usize, end: usize): f32 {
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

/**
 * The float that JavaScript would round a decimal to, or NaN to leave it to JavaScript. The byte at
 * `end` is no digit.
 */
export function floatAt(from: usize, end: usize, mark: i32): f32 {
  const exact = inline.always(shortDecimalAt(from, end, mark));
  if (!F64.isNaN(exact)) return f32(exact);
  const isNegative = i32(byteAt(from) === MINUS);
  const start = from + isNegative;
  const digits = digitsAt(start);
  const others = nonDigits(digits) | (1 << sizeof<v128>());
  const whole = ctz(others);
  const hasMark = i32(byteAt(start + whole) === mark) & i32(whole < 16) & i32(start + whole < end);
  const stop = ctz(others & (others - hasMark));
  if (stop === hasMark) return NaN;
  const mantissa = inline.always(mantissaOf(digits, whole, stop));
  const value = finishValue(mantissa, stop - whole - hasMark, start + stop, end);
  return reinterpret<f32>(reinterpret<i32>(value) | (isNegative << 31));
}
