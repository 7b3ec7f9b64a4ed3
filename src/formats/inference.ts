import { type DateKind, readMoment } from "../features/dates.js";
import type { FieldKind } from "../features/fields.js";
import { ROOT } from "../features/ids.js";
import { eachWord } from "../features/text.js";
import { isNumeric, LONG_ID_DIGITS } from "./numbers.js";

// What a sample of a column's values says of its kind.

/** A column of a table, or a key of JSON Lines. */
export interface Column {
  name: string;
  /** Those of the sample that are not missing. */
  values: unknown[];
  /** An unnamed column that holds nothing, or the rows' names. It leaves no trace in a model. */
  spare?: "empty" | "unwanted";
  /** Whether the sample has none of it, though the rest of the file does or may. */
  isLate?: boolean;
  /** What the file's header says that it holds. */
  declared?: FieldKind;
  /** For a key inside another: that key's path. */
  parent?: string;
  /** Whether JSON has it as whole numbers too long for a double, which `values` has as strings. */
  hasLongNumbers?: boolean;
}

/** Fewer values show no pattern. */
export const PATTERN_VALUES_MIN = 20;
const DATES_TRIED_FIRST = 50;
const DAY_OR_MONTH_FIRST = /^\d\d?[-/]\d\d?[-/]/;
const COMPACT_DATE = /^(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])$/;
const ID_NAME = /(^|[^a-z])(id|Id|ID)$|[a-z](Id|ID)$|^(index|row|row_?(num|number)|no\.?|#)$/;

/** The few values that fail are then mistakes. */
function areNearlyAll<Value>(values: Value[], test: (value: Value) => boolean): boolean {
  const allowed = Math.min(values.length / 3, Math.max(1, values.length / 10));
  let others = 0;
  for (const value of values) if (!test(value) && ++others > allowed) return false;
  return values.length > 0;
}

export function isMostlyNumeric(values: unknown[]): boolean {
  return areNearlyAll(values, (value) =>
    typeof value === "string" ? isNumeric(value) : typeof value === "number",
  );
}

export function distinctCells(values: unknown[]): string[] {
  return [...new Set(values.map(String))];
}

/** For a column that a saved model does not list. Such models rely on it, so it never changes. */
export function plainKind({ values, spare }: Column): FieldKind | undefined {
  if (spare) return "ignore";
  if (values.some((value) => typeof value === "object")) return undefined;
  if (isMostlyNumeric(values)) return "number";
  const distinct = distinctCells(values);
  const isPhrase = (value: string): boolean =>
    /\s\S+\s|[\u0e00-\u0eff\u3040-\u9fff]{6}/.test(value);
  const phrases = distinct.filter(isPhrase).length;
  const isVaried = distinct.length > values.length / 4 || distinct.length > 200;
  const isLong = distinct.join("").length > 40 * distinct.length;
  return 2 * phrases > distinct.length && (isVaried || isLong) ? "text" : "category";
}

/** A few words may be slips among whole numbers, but a fraction or a sign shows a quantity. */
export function areDigits(values: unknown[]): boolean {
  const isDigits = (value: unknown): boolean => /^\d+$/.test(String(value));
  return (
    areNearlyAll(values, isDigits) &&
    values.every((value) => isDigits(value) || !isNumeric(String(value)))
  );
}

/** Whole numbers that no one would write a quantity as: with leading zeros, or very long. */
export function areCodes(values: unknown[]): boolean {
  if (!areDigits(values)) return false;
  const cells = values.map(String);
  const padded = cells.filter((cell) => /^0\d/.test(cell)).length;
  const long = cells.filter((cell) => cell.length >= LONG_ID_DIGITS).length;
  const haveOneLength = cells.every((cell) => cell.length === cells[0].length);
  return padded > (haveOneLength ? 0 : cells.length / 20) || long > cells.length / 2;
}

export function isIdName(name: string): boolean {
  return ID_NAME.test(name) || ID_NAME.test(name.toLowerCase());
}

/** Whether it counts the rows from 0 or 1, or is called an id and has a new number for each. */
export function numbersRows({ name, values }: Column): boolean {
  if (values.length < PATTERN_VALUES_MIN || !areDigits(values)) return false;
  if (isIdName(name)) return new Set(values).size === values.length;
  const first = Number(values[0]);
  return first <= 1 && values.every((value, row) => Number(value) === first + row);
}

/** "unordered" for dates that do not show whether the day or the month comes first. */
export function dateKindOf(values: unknown[]): DateKind | "unordered" | undefined {
  const readingsOf = (value: unknown) =>
    isNumeric(String(value)) ? [] : readMoment(String(value));
  if (!values.slice(0, DATES_TRIED_FIRST).some((value) => readingsOf(value).some(Boolean))) return;
  const readings = values.map(readingsOf);
  if (!areNearlyAll(readings, (both) => both.some(Boolean))) return;
  const ordered = readings.filter(([dayFirst, monthFirst]) => dayFirst !== monthFirst);
  // 1/1/2024 has one reading, but the next day will have two.
  if (ordered.length === 0)
    return values.every((value) => DAY_OR_MONTH_FIRST.test(String(value))) ? "unordered" : "date";
  const [isDmy, isMdy] = [0, 1].map((order) => ordered.every((both) => both[order]));
  if (isDmy === isMdy) return "unordered";
  return isDmy ? "dmy" : "mdy";
}

/** Such as 20241231. With many different ones, that is no accident. */
function areCompactDates(values: unknown[]): boolean {
  const fit = values.every((value) => COMPACT_DATE.test(String(value)));
  return fit && new Set(values).size >= PATTERN_VALUES_MIN;
}

/** Whether cells seldom repeat while their words do, as in addresses, queries and strings of emoji. */
function sharesWords(values: unknown[]): boolean {
  const distinct = distinctCells(values);
  if (distinct.length < PATTERN_VALUES_MIN || distinct.length <= values.length / 3) return false;
  const counts = new Map<number, number>();
  const wordsByCell = distinct.map((cell) => {
    const words = new Set<number>();
    eachWord(cell, ROOT, (id) => words.add(id));
    for (const id of words) counts.set(id, (counts.get(id) ?? 0) + 1);
    return [...words];
  });
  const isCommon = (id: number): boolean =>
    (counts.get(id) as number) >= Math.max(3, distinct.length / 200);
  return 2 * wordsByCell.filter((words) => words.some(isCommon)).length > distinct.length;
}

/** For a column of a new model. `undefined` for a JSON key that holds lists or objects. */
export function inferKind(column: Column): FieldKind | undefined {
  const { values, declared } = column;
  if (declared) return declared;
  const plain = plainKind(column);
  if (plain === "number" && areCompactDates(values)) return "date";
  if (plain === "number") return areCodes(values) ? "category" : plain;
  if (plain !== "category" && plain !== "text") return plain;
  const dates = dateKindOf(values);
  if (dates) return dates === "unordered" ? "category" : dates;
  const areMostlyNumbers = 2 * values.map(String).filter(isNumeric).length > values.length;
  return !areMostlyNumbers && sharesWords(values) ? "text" : plain;
}
