// Mirrors src/formats/vw.ts. It declines a base, and a tab before the first bar.

import { CATEGORY, NESTED, ROOT } from "../../../src/features/ids";
import * as ascii from "../lib/ascii";
import { floatAt, shortDecimalAt } from "../lib/decimal";
import { separatorsAt } from "../lib/digits";
import { mix } from "../lib/hash";
import { add, endFeaturesAt, featuresEnd, finish, valuesOffset } from "./features";
import { markLabel, markWeight, readsFeatures } from "./line";
import { endOfToken, find, hashBytes, hashUnit, isMissing, scopeOf, startOfToken } from "./tokens";

/** Of the namespace being read. */
let scope: i32 = 0;
let scale: f64 = 1;
let unnamed: u32 = 0;

function isBareNumber(start: usize, end: usize): bool {
  const digits = start + usize(ascii.isSign(ascii.byteAt(start)));
  let at = digits;
  while (ascii.isDigit(ascii.byteAt(at)) || ascii.byteAt(at) === ascii.POINT) at++;
  return at === end && at > digits;
}

/** Marks the label and the importance. */
function readHead(start: usize, bar: usize): bool {
  if (find(ascii.TAB, start, bar) < bar) return false;
  let at = startOfToken(start, bar);
  for (let count = 0; at < bar; count++) {
    const end = endOfToken(at, bar);
    const next = startOfToken(end, bar);
    // What touches the bar is a tag, but for a number that stands alone.
    if (end === bar && (count > 0 || !isBareNumber(at, end))) break;
    if (ascii.byteAt(at) === ascii.APOSTROPHE) return endOfToken(next, bar) === bar;
    if (count === 0) markLabel(at, end);
    else if (count === 1) markWeight(at, end);
    else return false;
    at = next;
  }
  return true;
}

function hashDigits(state: i32, whole: u32): i32 {
  return hashUnit(whole < 10 ? state : hashDigits(state, whole / 10), ascii.ZERO + (whole % 10));
}

/** `name:word`, unless the word may be a slip in writing a number. */
function readCategory(nameId: i32, start: usize, end: usize): bool {
  const first = ascii.byteAt(start);
  const isWord = ascii.isLetter(first) && (first | ascii.LOWER_CASE) !== ascii.LETTER_I;
  if (isWord && !isMissing(start, end)) {
    add(hashBytes(scopeOf(nameId, CATEGORY), start, end), f32(scale));
  }
  return isWord;
}

/** Whatever its form. */
function readFeature(start: usize, end: usize): bool {
  const colon = find(ascii.COLON, start, end);
  const id = colon > start ? hashBytes(scope, start, colon) : mix(hashDigits(scope, unnamed++));
  let value = f32(scale);
  if (colon < end && scale === 1) value = floatAt(colon + 1, end, ascii.POINT);
  else if (colon < end) value = f32(shortDecimalAt(colon + 1, end, ascii.POINT) * scale);
  if (F32.isNaN(value)) return colon > start && readCategory(id, colon + 1, end);
  add(id, value);
  return true;
}

/**
 * Reads names and short decimals for as long as each token takes under sixteen bytes and has a
 * space after it. Returns where it stopped.
 */
function readShortFeatures(from: usize, end: usize): usize {
  const colons = i8x16.splat(i8(ascii.COLON));
  const offset = valuesOffset;
  let to = featuresEnd;
  let at = from;
  while (true) {
    const length = ctz(separatorsAt(at));
    const tokenEnd = at + length;
    if (length >= 16 || tokenEnd >= end || ascii.byteAt(tokenEnd) !== ascii.SPACE) break;
    const colon = at + ctz(i8x16.bitmask(i8x16.eq(v128.load(at), colons)) | (1 << length));
    const value =
      colon < tokenEnd ? inline.always(shortDecimalAt(colon + 1, tokenEnd, ascii.POINT)) : 1.0;
    if (colon === at || F64.isNaN(value)) break;
    store<i32>(to, inline.always(hashBytes(scope, at, colon)));
    store<f32>(to + offset, f32(value * scale));
    to += 4;
    at = tokenEnd + 1;
  }
  endFeaturesAt(to);
  return at;
}

/** From after one bar up to the next, or to the end of the line. */
function readNamespace(start: usize, end: usize): bool {
  let at = endOfToken(start, end);
  const colon = find(ascii.COLON, start, at);
  scope = colon === start ? ROOT : scopeOf(hashBytes(ROOT, start, colon), NESTED);
  scale = colon === at ? 1 : shortDecimalAt(colon + 1, at, ascii.POINT);
  unnamed = 0;
  if (F64.isNaN(scale)) return false;
  while (at < end) {
    const token = readShortFeatures(at + 1, end);
    at = endOfToken(token, end);
    if (at > token && !readFeature(token, at)) return false;
  }
  return true;
}

export function readVw(start: usize, end: usize): bool {
  const first = featuresEnd;
  let bar = find(ascii.BAR, start, end);
  if (bar === end || ascii.byteAt(start) === ascii.HASH || !readHead(start, bar)) return false;
  while (bar < end && readsFeatures()) {
    const next = find(ascii.BAR, bar + 1, end);
    if (!readNamespace(bar + 1, next)) return false;
    bar = next;
  }
  return finish(first, false);
}
