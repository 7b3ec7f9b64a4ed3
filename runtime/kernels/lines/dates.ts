// The commonest forms that `momentOf` of src/features/dates.ts reads: 2024-03-05, 5.3.2024 and
// 05/03/2024, a time such as 14:30:00.5+01:00, or both.

import { DATE_IDS, ROLES } from "../../specs/lines";
import * as ascii from "../lib/ascii";
import { add } from "./features";
import { setting } from "./line";

/** Far more than any of these forms has, and less than the longest cell that is read as a date. */
const CELL_BYTES_MAX: usize = 48;
const YEAR_DIGITS = 4;
/** Of 1 March of the year 0, counted from Thursday. */
const FIRST_WEEKDAY = 6;

let at: usize = 0;
let cellEnd: usize = 0;

function skip(byte: i32): bool {
  const isThere = at < cellEnd && ascii.byteAt(at) === byte;
  at += usize(isThere);
  return isThere;
}

function countDigits(): i32 {
  let end = at;
  while (ascii.isDigit(ascii.byteAt(end))) end++;
  return i32(end - at);
}

/** -1 unless the digits that come next are from `fewest` to `most`. */
function readWhole(fewest: i32, most: i32): i32 {
  let digits = countDigits();
  if (digits < fewest || digits > most) return -1;
  let whole = 0;
  for (; digits > 0; digits--) whole = 10 * whole + ascii.byteAt(at++) - ascii.ZERO;
  return whole;
}

/** Days from 1 March of the year 0. Month 13 is the next year's first. */
function daysBefore(year: i32, month: i32): i32 {
  const years = month > 2 ? year : year - 1;
  return 365 * years + years / 4 - years / 100 + years / 400 + (153 * ((month + 9) % 12) + 2) / 5;
}

function addDay(ids: i32, year: i32, month: i32, day: i32): bool {
  if (year < 1 || month < 1 || month > 12 || day < 1) return false;
  const days = daysBefore(year, month) + day - 1;
  add(setting(ids + DATE_IDS.weekday + ((days + FIRST_WEEKDAY) % 7)), 1);
  add(setting(ids + DATE_IDS.month + month - 1), 1);
  return days < daysBefore(year, month + 1);
}

function readDay(ids: i32, role: i32): bool {
  const isYearFirst = countDigits() === YEAR_DIGITS;
  const first = readWhole(1, isYearFirst ? YEAR_DIGITS : 2);
  const separator = ascii.byteAt(at);
  if (!(skip(ascii.MINUS) || skip(ascii.SLASH) || skip(ascii.POINT))) return false;
  const second = readWhole(1, 2);
  if (!skip(separator)) return false;
  if (isYearFirst) return addDay(ids, first, second, readWhole(1, 2));
  const year = readWhole(YEAR_DIGITS, YEAR_DIGITS);
  if (separator === ascii.POINT || role === ROLES.dmy) return addDay(ids, year, second, first);
  return role === ROLES.mdy && addDay(ids, year, first, second);
}

function skipSixtieths(): bool {
  return u32(readWhole(2, 2)) < 60;
}

function readClock(ids: i32): bool {
  const hour = readWhole(1, 2);
  if (u32(hour) > 23 || !skip(ascii.COLON) || !skipSixtieths()) return false;
  add(setting(ids + DATE_IDS.hour + hour), 1);
  if (skip(ascii.COLON)) {
    if (!skipSixtieths()) return false;
    if (skip(ascii.POINT) && readWhole(1, 9) < 0) return false;
  }
  if (skip(ascii.PLUS) || skip(ascii.MINUS)) {
    return readWhole(2, 2) >= 0 && skip(ascii.COLON) && skipSixtieths();
  }
  skip(ascii.CAPITAL_Z);
  return true;
}

/** `ids` is where the column's ids are in the setup. The byte at `end` is no digit. */
export function readDate(ids: i32, role: i32, start: usize, end: usize): bool {
  if (end - start > CELL_BYTES_MAX) return false;
  at = start;
  cellEnd = end;
  if (ascii.byteAt(start + countDigits()) !== ascii.COLON) {
    if (!readDay(ids, role)) return false;
    if (!(skip(ascii.CAPITAL_T) || skip(ascii.SPACE))) return at === end;
  }
  return readClock(ids) && at === end;
}
