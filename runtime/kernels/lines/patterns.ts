// A file's short features come in a few forms, such as `ddd:-d.dddd`. The first of each form is
// read the long way and leaves a pattern, which checks and converts the rest in a few instructions.

import { PATTERN_INDEX_AT } from "../../specs/lines";
import { byteAt, COLON, isDigit, MINUS, POINT, ZERO } from "../lib/ascii";
import { digitsAt, nonDigits, octets, quadsOf, separatorsAt } from "../lib/digits";
import { add, endFeaturesAt, featuresEnd, valuesOffset } from "./features";

/** For each set of places that hold no digit, the number of its pattern, or 0. */
const INDEX: usize = PATTERN_INDEX_AT;
/** There are 832 forms with at most eight digits in the id and in the value. */
const PATTERNS: usize = INDEX + 2 * (1 << sizeof<v128>());
const EXPECTED: usize = PATTERNS;
const SLACK: usize = PATTERNS + 16;
const SWIZZLE: usize = PATTERNS + 32;
const DIVISOR: usize = PATTERNS + 48;
const PATTERN_BYTES: usize = 64;
const FORM_DIGITS_MAX: usize = 8;

let patternCount: usize = 0;

let previousId: i64 = 0;
/** Negative once an id has failed to rise. */
export let descents: i64 = 0;

export function startLine(): void {
  previousId = -1;
  descents = 0;
}

export function emit(id: i64, value: f32): void {
  descents |= id - previousId - 1;
  previousId = id;
  if (value !== 0) add(u32(id), value);
}

function indexAddress(at: usize, separators: i32): usize {
  return <usize>((nonDigits(digitsAt(at)) & (separators ^ (separators - 1))) << 1);
}

/** For a feature that is known to be well formed, and has a space at `end`. */
export function learnPattern(at: usize, colon: usize, end: usize): void {
  let divisor: f64 = byteAt(colon + 1) === MINUS ? -1 : 1;
  let valueDigits: usize = 0;
  for (let place = colon + 1, step: f64 = 1; place < end; place++) {
    if (isDigit(byteAt(place))) {
      valueDigits++;
      divisor *= step;
    } else if (byteAt(place) === POINT) step = 10;
    else if (place > colon + 1) return;
  }
  if (max(colon - at, valueDigits) > FORM_DIGITS_MAX) return;
  const entry = indexAddress(at, separatorsAt(at));
  if (load<u16>(entry, INDEX) === 0) store<u16>(entry, ++patternCount, INDEX);
  const pattern = usize(load<u16>(entry, INDEX)) * PATTERN_BYTES;
  v128.store(pattern, i8x16.splat(-1), SLACK);
  v128.store(pattern, i8x16.splat(-128), SWIZZLE);
  let lane: usize = 15;
  for (let place = i32(end - at); place >= 0; place--) {
    const byte = byteAt(at + place);
    store<u8>(pattern + place, isDigit(byte) ? ZERO : byte, EXPECTED);
    store<u8>(pattern + place, isDigit(byte) ? 9 : 0, SLACK);
    if (isDigit(byte)) store<u8>(pattern + lane--, place, SWIZZLE);
    else if (byte === COLON) lane = 7;
  }
  store<f64>(pattern, divisor, DIVISOR);
}

/** Reads features for as long as their forms are known. Returns where it stopped. */
export function readByPatterns(from: usize): usize {
  let at = from;
  let to = featuresEnd;
  const offset = valuesOffset;
  let previous = previousId;
  let order = descents;
  while (true) {
    const separators = separatorsAt(at);
    const pattern = usize(load<u16>(indexAddress(at, separators), INDEX)) * PATTERN_BYTES;
    if (pattern === 0) break;
    const digits = v128.xor(v128.load(at), v128.load(pattern, EXPECTED));
    if (v128.any_true(i8x16.sub_sat_u(digits, v128.load(pattern, SLACK)))) break;
    at += ctz(separators) + 1;
    const quads = quadsOf(i8x16.swizzle(digits, v128.load(pattern, SWIZZLE)));
    const both = i64x2.extract_lane(octets(quads, quads), 0);
    const id = i64(u32(both));
    const mantissa = i32(both >>> 32);
    order |= id - previous - 1;
    previous = id;
    store<u32>(to, u32(id));
    // Both numbers are exact, so their quotient is the double nearest to the decimal.
    store<f32>(to + offset, f32(f64(mantissa) / load<f64>(pattern, DIVISOR)));
    to += usize(mantissa !== 0) << 2;
  }
  endFeaturesAt(to);
  previousId = previous;
  descents = order;
  return at;
}
