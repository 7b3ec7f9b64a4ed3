// Reads a row of CSV or TSV in ASCII to a sorted example, or declines it. src/formats/table.ts
// defines the result. It has a memory of its own, which runtime/table-reader.ts fills.

import { UNIT_MULTIPLIER, UNIT_SHIFT } from "../../src/features/ids";
import {
  COLUMN_BYTES,
  COLUMNS,
  IDS,
  MISSING_CELLS,
  RANGES,
  ROLES,
  SORTED_IDS,
  SORTED_MAX,
  SORTED_SUMS,
  TEXT,
  VALUES,
} from "../specs/table";
import * as ascii from "./lib/ascii";
import { floatAt } from "./lib/decimal";
import { writeTables } from "./lib/digits";
import { mix } from "./lib/hash";

export { writeTables };

const DECLINED = -1;
/** The lower-case bits of five letters, and then "true" and "false" as `packed` gives them. */
const ALL_LOWER: u64 = 0x0101010101 * u64(ascii.LOWER_CASE);
const TRUE: u64 = 0x65757274;
const FALSE: u64 = 0x65736c6166;

let count: usize = 0;

function add(id: i32, value: f32): void {
  store<i32>(count << 2, id, IDS);
  store<f32>(count++ << 2, value, VALUES);
}

/** `hashUnit` of src/features/ids.ts. */
function hashUnit(state: i32, unit: i32): i32 {
  const product = (state ^ unit) * UNIT_MULTIPLIER;
  return product ^ (product >>> UNIT_SHIFT);
}

function find(byte: i32, from: usize, end: usize): usize {
  const wanted = i8x16.splat(i8(byte));
  for (let at = from; at < end; at += 16) {
    const found = i8x16.bitmask(i8x16.eq(v128.load(at), wanted));
    if (found !== 0) return min(at + ctz(found), end);
  }
  return end;
}

/** Up to seven bytes as one number. */
function packed(start: usize, end: usize): u64 {
  return load<u64>(start) & ((u64(1) << (8 * u64(end - start))) - 1);
}

function isMissing(start: usize, end: usize): bool {
  if (end - start > 4) return false;
  const cell = u32(packed(start, end));
  if (ascii.byteAt(end - 1) === 0) return start === end;
  let at: usize = MISSING_CELLS;
  while (load<u32>(at) !== cell && load<u32>(at) !== 0) at += 4;
  return load<u32>(at) === cell;
}

function addCategory(scope: i32, start: usize, end: usize): void {
  const lower = end - start > 5 ? 0 : packed(start, end) | (ALL_LOWER >> (end - start > 4 ? 0 : 8));
  const fold = lower === TRUE || lower === FALSE ? ascii.LOWER_CASE : 0;
  let state = scope;
  for (let at = start; at < end; at++) state = hashUnit(state, ascii.byteAt(at) | fold);
  add(mix(state), 1);
}

/** The byte at `end` is no letter. */
function addWords(scope: i32, start: usize, end: usize): void {
  for (let at = start; at < end; at++) {
    if (ascii.isLetterOrDigit(ascii.byteAt(at))) {
      let state = scope;
      do state = hashUnit(state, ascii.byteAt(at++) | ascii.LOWER_CASE);
      while (ascii.isLetterOrDigit(ascii.byteAt(at)));
      add(mix(state), 1);
    }
    if (ascii.byteAt(at) === ascii.DOLLAR) add(mix(hashUnit(scope, ascii.DOLLAR)), 1);
  }
}

/** False to decline the row. */
function readCell(column: usize, start: usize, end: usize, mark: i32): bool {
  const role = load<i32>(column);
  const hash = load<i32>(column, 4);
  if (role === ROLES.number) {
    if (start === end) return true;
    const isZero = end - start === 1 && ascii.byteAt(start) === ascii.ZERO;
    const value = isZero ? f32(0) : floatAt(start, end, mark);
    if (F32.isNaN(value)) return isMissing(start, end);
    add(hash, value);
  } else if (role === ROLES.label || role === ROLES.weight) {
    store<usize>(RANGES + 8 * (role - ROLES.label), start - TEXT);
    store<usize>(RANGES + 8 * (role - ROLES.label), end - TEXT, 4);
  } else if (role <= ROLES.empty && !isMissing(start, end)) {
    if (role === ROLES.text) addWords(hash, start, end);
    else if (role === ROLES.category && find(ascii.RETURN, start, end) === end)
      addCategory(hash, start, end);
    else return false;
  }
  return true;
}

/** Counts the smaller ids to find each one's place, which takes no branch on the data. */
function sortAndSum(): void {
  v128.store(count << 2, i32x4.splat(-1), IDS);
  // A repeated id leaves places unused, which stay NaN.
  memory.fill(SORTED_SUMS, 255, count << 3);
  for (let i: usize = 0; i < count << 2; i += 4) {
    const id = v128.load32_splat(i, IDS);
    let notSmaller = i32x4.splat(0);
    let at: usize = 0;
    for (; at < count << 2; at += 16) {
      const others = v128.load(at, IDS);
      notSmaller = i32x4.add(notSmaller, i32x4.eq(i32x4.max_u(others, id), others));
    }
    const pairs = i32x4.add(notSmaller, i32x4.shuffle(notSmaller, notSmaller, 2, 3, 0, 1));
    const rank = (at >> 2) + i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1);
    store<i32>(rank << 2, load<i32>(i, IDS), SORTED_IDS);
    const sum = load<f64>(rank << 3, SORTED_SUMS);
    store<f64>(rank << 3, select(0.0, sum, F64.isNaN(sum)) + load<f32>(i, VALUES), SORTED_SUMS);
  }
  const places = count;
  count = 0;
  for (let place: usize = 0; place < places; place++) {
    const sum = f32(load<f64>(place << 3, SORTED_SUMS));
    if (!F32.isNaN(sum)) add(load<i32>(place << 2, SORTED_IDS), sum);
  }
}

/** Returns how many features the row has, or -1. */
export function read(length: usize, columns: usize, delimiter: i32, mark: i32): i32 {
  const last: usize = TEXT + length;
  store<u8>(last, delimiter);
  count = 0;
  let at: usize = TEXT;
  let unlikeHeader = 0;
  const columnsEnd = columns * COLUMN_BYTES + COLUMNS;
  for (let column: usize = COLUMNS; column < columnsEnd; column += COLUMN_BYTES, at++) {
    if (at > last) return DECLINED;
    while (ascii.byteAt(at) !== delimiter && ascii.isSpace(ascii.byteAt(at))) at++;
    const isQuoted = ascii.byteAt(at) === ascii.QUOTE;
    let start = at + usize(isQuoted);
    at = find(isQuoted ? ascii.QUOTE : delimiter, start, last);
    // Doubled quotes part words as single ones do, so text needs no unquoting.
    const isText = isQuoted && load<i32>(column) === ROLES.text;
    while (isText && at < last && ascii.byteAt(at + 1) === ascii.QUOTE) {
      at = find(ascii.QUOTE, at + 2, last);
    }
    let end = at;
    if (isQuoted && (at === last || ascii.byteAt(++at) !== delimiter)) return DECLINED;
    while (start < end && ascii.isSpace(ascii.byteAt(start))) start++;
    while (start < end && ascii.isSpace(ascii.byteAt(end - 1))) end--;
    const outline = start < end ? (i32(end - start) << 8) | ascii.byteAt(start) : 0;
    unlikeHeader |= outline ^ load<i32>(column, 8);
    if (!readCell(column, start, end, mark)) return DECLINED;
  }
  if (at <= last || unlikeHeader === 0) return DECLINED;
  if (count <= usize(SORTED_MAX)) sortAndSum();
  return i32(count);
}
