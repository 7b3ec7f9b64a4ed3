// Reads the usual lines of LIBSVM text, and hands any other to src/formats/libsvm.ts, which defines
// the format. It has a memory of its own, laid out by runtime/libsvm-reader.ts.

import { FEATURES_MAX } from "../../src/features/example";
import { CONTROL, CONTROL_AT, DONE, UNFINISHED, UNREAD } from "../specs/libsvm";
import * as ascii from "./lib/ascii";
import { floatAt } from "./lib/decimal";
import {
  aligned,
  digitsAt,
  nonDigits,
  OCTET,
  octets,
  quadsOf,
  separatorsAt,
  writeTables,
} from "./lib/digits";
import { descents, emit, learnPattern, out, readByPatterns, startLine } from "./libsvm/patterns";

export { writeTables };

const AT = CONTROL_AT + 4 * CONTROL.at;
const LINE = CONTROL_AT + 4 * CONTROL.line;
const COUNT = CONTROL_AT + 4 * CONTROL.count;
const PENDING_END = CONTROL_AT + 4 * CONTROL.pendingEnd;

/** A longer line might have more features than an example may. */
const FEATURE_BYTES_MAX: usize = 4 * FEATURES_MAX;
/** "qid:" as a word. */
const QID = 0x3a646971;

let label: f64 = 0;

function isBlank(byte: i32): bool {
  return byte === ascii.SPACE || byte === ascii.TAB || byte === ascii.RETURN;
}

function endOfToken(from: usize): usize {
  let at = from;
  while (load<i8>(at) > ascii.SPACE && ascii.byteAt(at) !== ascii.HASH) at++;
  return at;
}

/** Sets `label`, to NaN unless it is a short whole number. Returns where the features start. */
function readLabel(start: usize): usize {
  const end = endOfToken(start);
  const first = ascii.byteAt(start);
  const digits = start + usize(first === ascii.MINUS || first === ascii.PLUS);
  let at = digits;
  let whole = 0;
  for (; at < digits + 9 && ascii.isDigit(ascii.byteAt(at)); at++)
    whole = 10 * whole + ascii.byteAt(at) - ascii.ZERO;
  label = at === end && at > digits ? f64(first === ascii.MINUS ? -whole : whole) : NaN;
  for (; at < end; at++) if (ascii.byteAt(at) === ascii.COLON) return start;
  return end;
}

/** Reads the feature at `at`, whatever its form. Returns where it ends, or 0 if it cannot. */
function readFeature(at: usize, ids: usize, valuesOffset: usize): usize {
  const idDigits = digitsAt(at);
  const idLength = ctz(nonDigits(idDigits));
  if (<u32>(idLength - 1) > 9 || ascii.byteAt(at + idLength) !== ascii.COLON) return 0;
  const length = ctz(separatorsAt(at) | (separatorsAt(at + 16) << 16));
  const end = length < 32 ? at + length : endOfToken(at + 32);
  const quads = quadsOf(aligned(idDigits, idLength, idLength));
  const halves = octets(quads, quads);
  const id = i64(i32x4.extract_lane(halves, 0)) * OCTET + i32x4.extract_lane(halves, 1);
  const value = floatAt(at + idLength + 1, end, ascii.POINT);
  if (F32.isNaN(value) || id > i64(u32.MAX_VALUE)) return 0;
  emit(id, value, ids, valuesOffset);
  if (length < 16 && ascii.byteAt(end) === ascii.SPACE) learnPattern(at, at + idLength, end);
  return end;
}

/** Returns where the line's features end in the text, or 0 to leave the line unread. */
function readFeatures(from: usize, ids: usize, valuesOffset: usize): usize {
  for (let at = from; at - from < FEATURE_BYTES_MAX; ) {
    if (ascii.byteAt(at) === ascii.SPACE) at++;
    at = readByPatterns(at, ids, valuesOffset);
    const byte = ascii.byteAt(at);
    if (ascii.isDigit(byte)) at = readFeature(at, ids, valuesOffset);
    else if (isBlank(byte)) at++;
    else if (load<u32>(at) === QID) at = endOfToken(at);
    else
      return (byte === ascii.LINE_FEED || byte === ascii.HASH) && at - from < FEATURE_BYTES_MAX
        ? at
        : 0;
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
    while (isBlank(ascii.byteAt(at))) at++;
    if (ascii.byteAt(at) !== ascii.LINE_FEED && ascii.byteAt(at) !== ascii.HASH) {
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
    while (ascii.byteAt(at) !== ascii.LINE_FEED) at++;
    store<u32>(LINE, load<u32>(LINE) + 1);
  }
  return DONE;
}
