// Reads the usual lines of LIBSVM text, and hands any other to src/formats/libsvm.ts, which defines
// the format. It has a memory of its own, laid out by runtime/libsvm-reader.ts.

import {
  aligned,
  digitsAt,
  EXPONENT_MAX,
  nonDigits,
  octets,
  powerOfTen,
  quadsOf,
  separatorsAt,
  writeTables,
} from "./libsvm/digits";
import {
  descents,
  emit,
  learnShape,
  out,
  readShaped,
  SHAPE_DIGITS_MAX,
  startLine,
} from "./libsvm/shapes";

export { writeTables };

/** Words shared with the loader. */
const CONTROL: usize = 8192;
const AT: usize = CONTROL;
const LINE: usize = CONTROL + 4;
const COUNT: usize = CONTROL + 8;
const PENDING_END: usize = CONTROL + 12;

const DONE = 0;
/** The line at `AT` is left unread. */
const UNREAD = 1;
/** Its features are read, up to `PENDING_END`, but they are out of order or its label is unread. */
const UNFINISHED = 2;

/** A longer line might have more features than an example may. */
const FEATURE_BYTES_MAX: usize = 4 * 131072;
const LINE_FEED = 10;
const SPACE = 32;
const HASH = 35;
const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const COLON = 58;
const QID = 0x3a646971;
/** Far more than the error of a product here, and far less than the gap between two floats. */
const TOLERANCE: f64 = 1e-13;

let label: f64 = 0;

function byteAt(at: usize): i32 {
  return load<u8>(at);
}

function isBlank(byte: i32): bool {
  return byte === SPACE || byte === 9 || byte === 13;
}

function isDigit(byte: i32): bool {
  return <u32>(byte - 48) < 10;
}

function endOfToken(from: usize): usize {
  let at = from;
  while (load<i8>(at) > SPACE && byteAt(at) !== HASH) at++;
  return at;
}

/** Sets `label`, to NaN unless it is a short whole number. Returns where the features start. */
function readLabel(start: usize): usize {
  const end = endOfToken(start);
  const first = byteAt(start);
  const digits = start + usize(first === MINUS || first === PLUS);
  let at = digits;
  let whole = 0;
  for (; at < digits + 9 && isDigit(byteAt(at)); at++) whole = 10 * whole + byteAt(at) - 48;
  label = at === end && at > digits ? f64(first === MINUS ? -whole : whole) : NaN;
  for (; at < end; at++) if (byteAt(at) === COLON) return start;
  return end;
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
    if ((byteAt(at++) | 32) !== 101) return NaN;
    const sign = byteAt(at);
    if (sign === MINUS || sign === PLUS) at++;
    if (at === end || end - at > 3) return NaN;
    for (; at < end; at++) {
      if (!isDigit(byteAt(at))) return NaN;
      exponent = 10 * exponent + byteAt(at) - 48;
    }
    if (sign === MINUS) exponent = -exponent;
  }
  if (abs(exponent - decimals) > EXPONENT_MAX) return NaN;
  const scale = powerOfTen(exponent - decimals);
  const low = f32(mantissa * scale * (1 - TOLERANCE));
  return low === f32(highest * scale * (1 + TOLERANCE)) && low < 3.4e38 ? low : NaN;
}

/** Reads the feature at `at`, whatever its shape. Returns where it ends, or 0 if it cannot. */
function readFeature(at: usize, ids: usize, valuesOffset: usize): usize {
  const idDigits = digitsAt(at);
  const idLength = ctz(nonDigits(idDigits));
  if (<u32>(idLength - 1) > 9 || byteAt(at + idLength) !== COLON) return 0;
  const length = ctz(separatorsAt(at) | (separatorsAt(at + 16) << 16));
  const end = length < 32 ? at + length : endOfToken(at + 32);
  const isNegative = i32(byteAt(at + idLength + 1) === MINUS);
  const start = at + idLength + 1 + isNegative;
  const digits = digitsAt(start);
  const others = nonDigits(digits) | 0x10000;
  const whole = ctz(others);
  const hasPoint = i32(byteAt(start + whole) === POINT) & i32(whole < 16);
  const stop = ctz(others & (others - hasPoint));
  const halves = octets(
    quadsOf(aligned(idDigits, idLength, idLength)),
    quadsOf(aligned(digits, whole, stop)),
  );
  const id = i64(i32x4.extract_lane(halves, 0)) * 100000000 + i32x4.extract_lane(halves, 1);
  if (stop === hasPoint || id > 0xffffffff) return 0;
  const mantissa = i64(i32x4.extract_lane(halves, 2)) * 100000000 + i32x4.extract_lane(halves, 3);
  const decimals = stop - whole - hasPoint;
  const value = finishValue(f64(mantissa), decimals, start + stop, end);
  if (F32.isNaN(value)) return 0;
  emit(id, reinterpret<f32>(reinterpret<i32>(value) | (isNegative << 31)), ids, valuesOffset);
  if (length < 16 && start + stop === end && byteAt(end) === SPACE) {
    if (max(idLength, stop - hasPoint) <= SHAPE_DIGITS_MAX)
      learnShape(at, end, decimals, isNegative);
  }
  return end;
}

/** Returns where the line's features end in the text, or 0 to leave the line unread. */
function readFeatures(from: usize, ids: usize, valuesOffset: usize): usize {
  for (let at = from; at - from < FEATURE_BYTES_MAX; ) {
    if (byteAt(at) === SPACE) at++;
    at = readShaped(at, ids, valuesOffset);
    const byte = byteAt(at);
    if (isDigit(byte)) at = readFeature(at, ids, valuesOffset);
    else if (isBlank(byte)) at++;
    else if (load<u32>(at) === QID) at = endOfToken(at);
    else return (byte === LINE_FEED || byte === HASH) && at - from < FEATURE_BYTES_MAX ? at : 0;
    if (at === 0) break;
  }
  return 0;
}

/** Reads whole lines from `AT` up to `end`, adding to the arrays at the other addresses. */
export function read(
  end: usize,
  ids: usize,
  values: usize,
  offsets: usize,
  labels: usize,
  lines: usize,
): i32 {
  for (let at = load<usize>(AT); at < end; store<usize>(AT, ++at)) {
    while (isBlank(byteAt(at))) at++;
    if (byteAt(at) !== LINE_FEED && byteAt(at) !== HASH) {
      const count = load<usize>(COUNT);
      startLine(load<usize>(offsets + 4 * count) << 2);
      at = readFeatures(readLabel(at), ids, values - ids);
      if (at === 0) return UNREAD;
      store<usize>(PENDING_END, out >> 2);
      if (F64.isNaN(label) || descents < 0) return UNFINISHED;
      store<usize>(offsets + 4 * count, out >> 2, 4);
      store<f64>(labels + 8 * count, label);
      store<u32>(lines + 4 * count, load<u32>(LINE));
      store<usize>(COUNT, count + 1);
    }
    while (byteAt(at) !== LINE_FEED) at++;
    store<u32>(LINE, load<u32>(LINE) + 1);
  }
  return DONE;
}
