import { byteAt, isDigit, LETTER_E, LOWER_CASE, MINUS, PLUS, ZERO } from "./ascii";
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
    if (sign === MINUS || sign === PLUS) at++;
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
 * `end` is no digit, and `mark` is the code of the decimal mark.
 */
export function floatAt(from: usize, end: usize, mark: i32): f32 {
  const isNegative = i32(byteAt(from) === MINUS);
  const start = from + isNegative;
  const digits = digitsAt(start);
  const others = nonDigits(digits) | (1 << sizeof<v128>());
  const whole = ctz(others);
  const hasMark = i32(byteAt(start + whole) === mark) & i32(whole < 16) & i32(start + whole < end);
  const stop = ctz(others & (others - hasMark));
  if (stop === hasMark) return NaN;
  const quads = quadsOf(aligned(digits, whole, stop));
  const halves = octets(quads, quads);
  const mantissa = i64(i32x4.extract_lane(halves, 0)) * OCTET + i32x4.extract_lane(halves, 1);
  const value = finishValue(f64(mantissa), stop - whole - hasMark, start + stop, end);
  return reinterpret<f32>(reinterpret<i32>(value) | (isNegative << 31));
}
