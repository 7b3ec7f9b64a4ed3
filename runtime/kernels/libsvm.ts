// Reads the usual lines of LIBSVM text, and hands any other to src/formats/libsvm.ts, which defines
// the format. It has a memory of its own, laid out by runtime/libsvm-reader.ts.

import {
  digitsAt,
  EXPONENT_MAX,
  nonDigits,
  octets,
  powerOfTen,
  quads,
  separatorsAt,
  writeTables,
} from "./libsvm/digits";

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

const FEATURES_MAX = 131072;
const LINE_FEED = 10;
const SPACE = 32;
const HASH = 35;
const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const COLON = 58;
const ONE_AND_SPACE = 0x2031;
const QID = 0x3a646971;
/** Far more than the error of a product here, and far less than the gap between two floats. */
const TOLERANCE: f64 = 1e-13;

let label: f64 = 0;
let featuresEnd: usize = 0;
let isAscending = true;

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
 * A value with more than sixteen characters or with an exponent: `mantissa` holds its digits up to
 * `from`. NaN if it is malformed, or if what is known of it does not settle its float.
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

/** Whether a double lies too near the middle of two floats to be rounded with confidence. */
function isNearTie(value: f64): bool {
  return ((i32(reinterpret<i64>(value)) + 0x10000100) & 0x1fffffff) < 0x200;
}

/** Returns where the line's features end in the text, or 0 to leave the line unread. */
function readFeatures(from: usize, ids: usize, values: usize, first: usize): usize {
  let at = from;
  let out = first;
  let previous: i64 = -1;
  let descents: i64 = 0;
  for (let room = FEATURES_MAX; ; room--) {
    const idDigits = digitsAt(at);
    const idLength = ctz(nonDigits(idDigits));
    if (<u32>(idLength - 1) > 9 || byteAt(at + idLength) !== COLON) {
      const byte = byteAt(at);
      if (byte === LINE_FEED || byte === HASH) break;
      if (isBlank(byte)) at++;
      else if (load<u32>(at) === QID) at = endOfToken(at);
      else return 0;
      room++;
      continue;
    }
    const idQuads = quads(idDigits, idLength, idLength);
    let start = at + idLength + 1;
    let value: f32 = 1;
    let halves: v128;
    if (load<u16>(start) === ONE_AND_SPACE) {
      halves = octets(idQuads, idQuads);
      at = start + 2;
    } else {
      // The next token is found from the spaces alone, so that it need not wait for this one.
      const length = ctz(separatorsAt(at) | (separatorsAt(at + 16) << 16));
      let end = at + length;
      if (length === 32) end = endOfToken(end);
      const isNegative = i32(byteAt(start) === MINUS);
      start += isNegative;
      const digits = digitsAt(start);
      const others = nonDigits(digits);
      const whole = ctz(others);
      const hasPoint = i32(byteAt(start + whole) === POINT) & i32(whole < 16);
      const stop = ctz(others & (others - hasPoint));
      if (stop === hasPoint) return 0;
      halves = octets(idQuads, quads(digits, whole, stop));
      const mantissa = f64(
        i64(i32x4.extract_lane(halves, 2)) * 100000000 + i32x4.extract_lane(halves, 3),
      );
      const decimals = stop - whole - hasPoint;
      if (start + stop === end) {
        const exact = mantissa * powerOfTen(-decimals);
        if (isNearTie(exact)) return 0;
        value = f32(exact);
      } else {
        value = finishValue(mantissa, decimals, start + stop, end);
        if (F32.isNaN(value)) return 0;
      }
      value = reinterpret<f32>(reinterpret<i32>(value) | (isNegative << 31));
      at = end + 1;
      if (byteAt(end) !== SPACE) at = end;
    }
    const id = i64(i32x4.extract_lane(halves, 0)) * 100000000 + i32x4.extract_lane(halves, 1);
    if (id > 0xffffffff || room === 0) return 0;
    descents |= id - previous - 1;
    previous = id;
    store<u32>(ids + out, u32(id));
    store<f32>(values + out, value);
    out += usize(reinterpret<i32>(value) << 1 !== 0) << 2;
  }
  featuresEnd = out;
  isAscending = descents >= 0;
  return at;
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
      at = readFeatures(readLabel(at), ids, values, load<usize>(offsets + 4 * count) << 2);
      if (at === 0) return UNREAD;
      store<usize>(PENDING_END, featuresEnd >> 2);
      if (F64.isNaN(label) || !isAscending) return UNFINISHED;
      store<usize>(offsets + 4 * count, featuresEnd >> 2, 4);
      store<f64>(labels + 8 * count, label);
      store<u32>(lines + 4 * count, load<u32>(LINE));
      store<usize>(COUNT, count + 1);
    }
    while (byteAt(at) !== LINE_FEED) at++;
    store<u32>(LINE, load<u32>(LINE) + 1);
  }
  return DONE;
}
