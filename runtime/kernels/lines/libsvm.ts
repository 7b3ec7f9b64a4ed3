// Mirrors src/formats/libsvm.ts.

import { FEATURES_MAX } from "../../../src/features/example";
import * as ascii from "../lib/ascii";
import { floatAt } from "../lib/decimal";
import { aligned, digitsAt, nonDigits, OCTET, octets, quadsOf, separatorsAt } from "../lib/digits";
import { featuresEnd, finish } from "./features";
import { markLabel, readsFeatures } from "./line";
import { descents, emit, learnPattern, readByPatterns, startLine } from "./patterns";
import { find, startOfToken } from "./tokens";

/** A longer line might have more features than an example may, its zeros counted. */
const LINE_BYTES_MAX: usize = 4 * FEATURES_MAX;
/** "qid:" as a word. */
const QID = 0x3a646971;

/** At a space, a control character or a comment. */
function endOfField(from: usize): usize {
  let at = from;
  while (ascii.byteAt(at) > ascii.SPACE && ascii.byteAt(at) !== ascii.HASH) at++;
  return at;
}

/** Reads the feature at `at`, whatever its form. Returns where it ends, or 0 if it cannot. */
function readFeature(at: usize): usize {
  const idDigits = digitsAt(at);
  const idLength = ctz(nonDigits(idDigits));
  if (<u32>(idLength - 1) > 9 || ascii.byteAt(at + idLength) !== ascii.COLON) return 0;
  const length = ctz(separatorsAt(at) | (separatorsAt(at + 16) << 16));
  const end = length < 32 ? at + length : endOfField(at + 32);
  const quads = quadsOf(aligned(idDigits, idLength, idLength));
  const halves = octets(quads, quads);
  const id = i64(i32x4.extract_lane(halves, 0)) * OCTET + i32x4.extract_lane(halves, 1);
  const value = floatAt(at + idLength + 1, end, ascii.POINT);
  if (F32.isNaN(value) || id > i64(u32.MAX_VALUE)) return 0;
  emit(id, value);
  if (length < 16 && ascii.byteAt(end) === ascii.SPACE) learnPattern(at, at + idLength, end);
  return end;
}

function readFeatures(from: usize, end: usize): bool {
  startLine();
  for (let at = from; at !== 0; ) {
    if (ascii.byteAt(at) === ascii.SPACE) at++;
    at = readByPatterns(at);
    const byte = ascii.byteAt(at);
    if (ascii.isDigit(byte)) at = readFeature(at);
    else if (at >= end || byte === ascii.HASH) return true;
    else if (ascii.isSpace(byte)) at++;
    else at = load<u32>(at) === QID ? endOfField(at) : 0;
  }
  return false;
}

export function readLibsvm(start: usize, end: usize): bool {
  const first = featuresEnd;
  const label = startOfToken(start, end);
  const labelEnd = endOfField(label);
  const after = ascii.byteAt(labelEnd);
  const isWhole = after === ascii.HASH || ascii.isSpace(after);
  if (label === labelEnd || !isWhole || end - start >= LINE_BYTES_MAX) return false;
  const hasLabel = find(ascii.COLON, label, labelEnd) === labelEnd;
  if (hasLabel) markLabel(label, labelEnd);
  if (!readsFeatures()) return true;
  return readFeatures(hasLabel ? labelEnd : label, end) && (descents >= 0 || finish(first, false));
}
