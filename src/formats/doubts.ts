import { show } from "../errors.js";
import { categoryOf } from "../features/cells.js";
import { type DateKind, isDateKind, momentOf } from "../features/dates.js";
import type { FieldKind } from "../features/fields.js";
import { CATEGORY, hashText, ROOT, scopeOf } from "../features/ids.js";
import {
  areCodes,
  areDigits,
  type Column,
  dateKindOf,
  distinctCells,
  isIdName,
  numbersRows,
  PATTERN_VALUES_MIN,
} from "./inference.js";
import { isNumeric } from "./numbers.js";
import { attempt } from "./rows.js";

// What a user might not expect of how a file is read, each with the flag that reads it otherwise.

/** From the likeliest cause of a useless model to none. A "hunch" is told only of such a model. */
export const DOUBT_LEVELS = ["likely", "possible", "hunch", "remark"] as const;

export interface Doubt {
  level: (typeof DOUBT_LEVELS)[number];
  text: string;
}

const CODE_NAME = /(zip|postal|code|sku|phone|account)$/i;
const TIME_NAME = /time|date|when|(^|_)(ts|at|day)$/i;
/** From 2001 to 2033, and from 1982 to 2036. */
const UNIX_TIME = /^1\d{9}(\d{3}|\.\d+)?$/;
const SPREADSHEET_DAY = /^[34]\d{4}([.,]\d+)?$/;
const CODE_DIGITS_MIN = 5;
const OTHER_DATE = /^(\d{4}[-/.]\d\d?[-/.]\d|\d\d?[-/. ]+(\d\d?|\p{L}{3,9})[-/. ]+\d\d)/u;
const CELLS_TRIED = 200;

/** A flag as it would be typed into a shell. */
export function flagFor(flag: string, name: string): string {
  return `--${flag} ${/^\w[\w.-]*$/.test(name) ? name : show(name)}`;
}

function doubtAboutNumbers({ name, values }: Column): Doubt | undefined {
  if (values.length < PATTERN_VALUES_MIN) return;
  if (TIME_NAME.test(name) && values.every((value) => UNIX_TIME.test(String(value)))) {
    return { level: "possible", text: `may hold Unix times: try ${flagFor("date", name)}` };
  }
  if (TIME_NAME.test(name) && values.every((value) => SPREADSHEET_DAY.test(String(value)))) {
    return { level: "possible", text: "may hold a spreadsheet's day numbers: save them as dates" };
  }
  if (!areDigits(values)) return;
  const cells = distinctCells(values);
  if (cells.length <= 2 || cells.length > values.length / 2) return;
  const { length } = cells[0];
  const looksCoded = length >= CODE_DIGITS_MIN && cells.every((cell) => cell.length === length);
  return {
    level: looksCoded || isIdName(name) || CODE_NAME.test(name) ? "likely" : "hunch",
    text: `is read as a quantity, but may hold codes: try ${flagFor("category", name)}`,
  };
}

/** Two cells that differ only in letter case. */
function caseTwins(cells: string[]): string[] | undefined {
  const byLowerCase = new Map<string, string>();
  for (const cell of new Set(cells.map(categoryOf))) {
    const twin = byLowerCase.get(cell.toLowerCase());
    if (twin !== undefined) return [twin, cell];
    byLowerCase.set(cell.toLowerCase(), cell);
  }
  return undefined;
}

function doubtAboutCategories({ name, values, isLate }: Column): Doubt | undefined {
  const [asNumbers, asText] = [flagFor("number", name), flagFor("text", name)];
  const first = values.slice(0, CELLS_TRIED).map(String);
  const isMostly = (test: (cell: string) => boolean): boolean =>
    2 * first.filter(test).length > first.length;
  if (values.length === 0) {
    if (!isLate) return { level: "remark", text: "is empty" };
    const text = `is empty in the rows looked at, so it is read as categories: if it fills up, try ${asNumbers} or ${asText}`;
    return { level: "possible", text };
  }
  if (areCodes(values)) {
    const text = `has leading zeros or long ids, so it is read as categories (${asNumbers} reads quantities)`;
    return { level: "remark", text };
  }
  if (dateKindOf(values) === "unordered") {
    const text = `holds dates that do not show whether the day comes first, so each is a category: give ${flagFor("dmy", name)} or ${flagFor("mdy", name)}`;
    return { level: "likely", text };
  }
  if (isMostly((cell) => OTHER_DATE.test(cell))) {
    const text =
      "may hold dates in an unknown form, so each is a category: write them as 2024-12-31";
    return { level: "possible", text };
  }
  if (isMostly(isNumeric)) {
    const text = `holds numbers among other values, so it is read as categories: try ${asNumbers} --skip-bad-rows`;
    return { level: "likely", text };
  }
  const cells = distinctCells(values);
  if (cells.length >= PATTERN_VALUES_MIN && cells.length > values.length / 2) {
    return { level: "hunch", text: `seldom has the same category twice: try ${asText}` };
  }
  const twins = caseTwins(cells)?.map(show).join(" and ");
  if (!twins) return undefined;
  return {
    level: "remark",
    text: `has ${twins} as two categories (${asText} ignores letter case)`,
  };
}

function doubtAboutDates({ name, values }: Column, kind: DateKind): Doubt | undefined {
  const cells = values
    .slice(0, CELLS_TRIED)
    .filter((value) => typeof value !== "object")
    .map(String);
  // A date that is refused will speak for itself.
  const others = cells.filter((cell) => attempt(() => momentOf(cell, kind, name) === undefined));
  if (2 * others.length <= cells.length) return undefined;
  const text = `has ${show(others[0])}, which is no date in a known form, and so a category: write dates as 2024-12-31`;
  return { level: "likely", text };
}

/** Of a column of dates, or one whose kind the user left to inference. */
export function doubtAbout(column: Column, kind: FieldKind | undefined): Doubt | undefined {
  let doubt: Doubt | undefined;
  if (kind === "number") doubt = doubtAboutNumbers(column);
  else if (isDateKind(kind)) doubt = doubtAboutDates(column, kind);
  else if (kind === "category" && !column.declared) doubt = doubtAboutCategories(column);
  else if (kind === "ignore" && !column.spare && numbersRows(column)) {
    const text = `numbers the rows, so it is left out (${flagFor("number", column.name)} keeps it)`;
    doubt = { level: "remark", text };
  }
  return doubt && { ...doubt, text: `${show(column.name)} ${doubt.text}` };
}

/** A feature that a trained model holds a weight for. */
export interface KnownFeature {
  id: number;
  name?: string;
}

/** Finds a category that a model would know in another letter case. */
export function caseDoubter(known: KnownFeature[]): (column: Column) => Doubt | undefined {
  const ids = new Set(known.map(({ id }) => id));
  const names = new Map(known.map(({ name = "" }) => [name.toLowerCase(), name]));
  return ({ name, values, parent }) => {
    const scope = scopeOf(hashText(ROOT, name), CATEGORY);
    const isKnown = (cell: string): boolean =>
      (parent === undefined && ids.has(hashText(scope, cell) >>> 0)) ||
      names.get(`${name}=${cell}`.toLowerCase()) === `${name}=${cell}`;
    const cells = distinctCells(values.filter((value) => typeof value === "string"));
    for (const cell of cells.map(categoryOf).filter((each) => !isKnown(each))) {
      const lower = cell.toLowerCase();
      const named = names.get(`${name.toLowerCase()}=${lower}`)?.slice(name.length + 1);
      const titled = lower.replace(/(^|[\s-])./gu, (start) => start.toUpperCase());
      const twin = [named ?? lower, titled, cell.toUpperCase()].find(isKnown);
      if (twin === undefined) continue;
      const text = `${show(name)} has ${show(cell)}, but the model knows ${show(twin)}: letter case counts, so spell it the same`;
      return { level: "likely", text };
    }
    const twins = caseTwins(cells)?.map(show).join(" and ");
    if (!twins) return undefined;
    return { level: "remark", text: `${show(name)} has ${twins}, which letter case keeps apart` };
  };
}
