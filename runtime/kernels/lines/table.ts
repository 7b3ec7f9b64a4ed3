// Mirrors src/formats/table.ts. It declines a line that may be no whole row of data: one with an
// open quote, the header again, or empty cells alone.

import { COLUMN, COLUMN_WORDS, ROLES, SETUP, SETUP_WORDS } from "../../specs/lines";
import * as ascii from "../lib/ascii";
import { floatAt } from "../lib/decimal";
import { mix } from "../lib/hash";
import { readDate } from "./dates";
import { add, featuresEnd, finish } from "./features";
import { markLabel, markWeight, readsFeatures, setting } from "./line";
import { addWords, find, hashUnit, isMissing, packed, startOfToken } from "./tokens";

/** The lower-case bits of five letters, and then "true" and "false" as `packed` gives them. */
const ALL_LOWER: u64 = 0x0101010101 * u64(ascii.LOWER_CASE);
const TRUE: u64 = 0x65757274;
const FALSE: u64 = 0x65736c6166;

/** Of the cell that `findCell` last found, without its quotes and padding. */
let cellStart: usize = 0;
let cellEnd: usize = 0;
let hasDoubledQuotes = false;

function addCategory(scope: i32, start: usize, end: usize): void {
  const lower = end - start > 5 ? 0 : packed(start, end) | (ALL_LOWER >> (end - start > 4 ? 0 : 8));
  const fold = lower === TRUE || lower === FALSE ? ascii.LOWER_CASE : 0;
  let state = scope;
  for (let at = start; at < end; at++) state = hashUnit(state, ascii.byteAt(at) | fold);
  add(mix(state), 1);
}

function readNumber(id: i32, start: usize, end: usize): bool {
  const value = floatAt(start, end, setting(SETUP.mark));
  if (F32.isNaN(value)) return isMissing(start, end);
  add(id, value);
  return true;
}

/** `column` is a position in the setup. */
function readCell(column: i32, start: usize, end: usize): bool {
  const role = setting(column + COLUMN.role);
  const hash = setting(column + COLUMN.hash);
  if (role === ROLES.ignore || (role !== ROLES.label && !readsFeatures())) return true;
  // Doubled quotes part words as single ones do, so text needs no unquoting.
  if (hasDoubledQuotes && role !== ROLES.text) return false;
  if (role === ROLES.number) return readNumber(hash, start, end);
  if (role === ROLES.label) markLabel(start, end);
  else if (role === ROLES.weight) markWeight(start, end);
  else if (isMissing(start, end)) return true;
  else if (role === ROLES.text) addWords(hash, start, end);
  else if (role === ROLES.category) addCategory(hash, start, end);
  else return role !== ROLES.empty && readDate(setting(column + COLUMN.dateIds), role, start, end);
  return true;
}

/** Returns where the cell's delimiter is, or `end` for the last, or 0 to decline the line. */
function findCell(from: usize, end: usize, delimiter: i32): usize {
  let at = from;
  while (at < end && ascii.byteAt(at) !== delimiter && ascii.isSpace(ascii.byteAt(at))) at++;
  let start = at;
  let stop: usize = 0;
  hasDoubledQuotes = false;
  if (ascii.byteAt(at) === ascii.QUOTE) {
    stop = find(ascii.QUOTE, at + 1, end);
    while (stop < end && ascii.byteAt(stop + 1) === ascii.QUOTE) {
      hasDoubledQuotes = true;
      stop = find(ascii.QUOTE, stop + 2, end);
    }
    start = startOfToken(at + 1, stop);
    at = stop + 1;
    if (stop === end || (at < end && ascii.byteAt(at) !== delimiter)) return 0;
  } else at = stop = inline.always(find(delimiter, at, end));
  while (start < stop && ascii.isSpace(ascii.byteAt(stop - 1))) stop--;
  cellStart = start;
  cellEnd = stop;
  return at;
}

export function readTableRow(start: usize, end: usize): bool {
  const first = featuresEnd;
  const delimiter = setting(SETUP.delimiter);
  const columnsEnd = SETUP_WORDS + COLUMN_WORDS * setting(SETUP.columns);
  let at = start;
  let unlikeHeader = 0;
  let filled = 0;
  for (let column = SETUP_WORDS; column < columnsEnd; column += COLUMN_WORDS, at++) {
    if (at > end) return false;
    at = findCell(at, end, delimiter);
    if (at === 0 || !readCell(column, cellStart, cellEnd)) return false;
    const initial = cellStart < cellEnd ? ascii.byteAt(cellStart) : 0;
    const outline = (i32(cellEnd - cellStart) << 8) | initial;
    if (!hasDoubledQuotes) unlikeHeader |= outline ^ setting(column + COLUMN.outline);
    filled |= i32(initial > ascii.QUOTE) & i32(initial !== delimiter);
  }
  return at > end && unlikeHeader !== 0 && filled !== 0 && finish(first, true);
}
