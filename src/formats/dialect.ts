import { fail } from "../errors.js";
import { isMissing, OTHER_FIELDS } from "../features/cells.js";
import { labelKey } from "./classes.js";
import { type Column, isLabelName, isMostlyNumeric } from "./columns.js";
import { splitCells } from "./delimited.js";
import { commonest } from "./detect.js";
import {
  type DecimalMark,
  detectDecimalMark,
  dressedNumber,
  isNumeric,
  numberWithEitherMark,
} from "./numbers.js";
import { attempt, type FileRow } from "./rows.js";

const SAMPLE_CELLS_MAX = 50_000;
const SAMPLE_ROWS_MIN = 20;
const HEADER_EVIDENCE_ROWS = 1000;
const TITLE_ROWS_MAX = 20;

/** Where a table starts, what its columns are, and how it writes numbers. */
export interface Dialect {
  delimiter: string;
  decimal: DecimalMark | undefined;
  /** The cells of the header, as they are written. */
  header: string[] | undefined;
  titleRows: number;
  /** The lines before the first row of data. */
  skipLines: number;
  columns: Column[];
}

export interface DialectHints {
  header?: boolean;
  decimal?: DecimalMark;
  /** Names that a header would hold. */
  names: string[];
  /** Whether there is a header, if the rows do not show it. */
  headerIfUnclear?: boolean;
}

export function positionalName(index: number): string {
  return `c${index + 1}`;
}

function filledCount(cells: string[]): number {
  return cells.filter((cell) => cell !== "").length;
}

function isSameRow(cells: string[], others: string[]): boolean {
  return cells.length === others.length && cells.every((cell, index) => cell === others[index]);
}

function valuesOf(rows: string[][], index: number): string[] {
  return rows.map((cells) => cells[index] ?? "").filter((cell) => !isMissing(cell));
}

/** Titles, comments and notes have few cells, though a spreadsheet pads them to the full width. */
function countTitleRows(rows: string[][], width: number): number {
  const usual = commonest(rows.map(filledCount)).value;
  const isTitle = (cells: string[]): boolean => {
    if (/^(#\s|sep=)/i.test(cells[0] ?? "") && cells.length !== width) return true;
    const filled = filledCount(cells);
    if (cells.some(isNumeric) && cells.length >= width) return false;
    if (cells.length === width) return filled === 1 && usual > 1 && cells[0] !== "";
    return filled < Math.min(usual, Math.max(2, usual / 2)) && !cells.every(isNumeric);
  };
  const count = rows.findIndex((cells, i) => {
    // A value that comes again in its column is data.
    const recurs = rows.some((other, j) => j > i && other[0] === cells[0]);
    return i === TITLE_ROWS_MAX || recurs || !isTitle(cells);
  });
  return Math.max(0, count);
}

function hasHeader([first, ...others]: string[][], hints: DialectHints): boolean {
  const names = new Set(hints.names.map((name) => name.toLowerCase()));
  if (first.some((cell) => names.has(cell.toLowerCase()))) return true;
  // Data frames with unnamed columns are written under 0, 1, 2...
  if (first.length > 3 && first.every((cell, i) => cell === String(i))) return true;
  const rest = others.slice(0, HEADER_EVIDENCE_ROWS).filter((row) => !isSameRow(row, first));
  const tops = first
    .map((cell, index) => ({ cell, below: valuesOf(rest, index) }))
    .filter(({ cell }) => !isMissing(cell));
  const recurs = ({ cell, below }: (typeof tops)[0]): boolean =>
    [...new Set(below)].map(labelKey).includes(labelKey(cell));
  if (tops.some((top) => isLabelName(top.cell) && !recurs(top))) return true;
  const overNumbers = tops.filter(({ below }) => isMostlyNumeric(below));
  const likeNames = overNumbers.filter(({ cell }) => !isNumeric(cell)).length;
  const likeData = tops.filter((top) => isNumeric(top.cell) || recurs(top)).length;
  if (likeNames > likeData) return true;
  if (likeData > 2 * likeNames) return false;
  if (hints.headerIfUnclear !== undefined) return hints.headerIfUnclear;
  const repeats = (values: string[]): boolean => 2 * new Set(values).size <= values.length;
  if (likeData === 0 && tops.some(({ below }) => below.length > 3 && repeats(below))) return true;
  return fail(
    "AMBIGUOUS_INPUT",
    "the first row may be names or data: give --header or --no-header",
  );
}

/** A column with no name, or with one that is taken, is named by its position. */
function nameColumns(header: string[] | undefined, rows: string[][], width: number): Column[] {
  const usedWidth = rows.reduce((most, cells) => {
    let end = cells.length;
    while (end > most && cells[end - 1] === "") end--;
    return Math.max(most, end);
  }, 0);
  const taken = new Set([OTHER_FIELDS, ""]);
  return Array.from({ length: width }, (_, index) => {
    let name = header?.[index] ?? "";
    const isUnnamed = name === "";
    if (taken.has(name)) name = positionalName(index);
    while (taken.has(name)) name += "_";
    taken.add(name);
    const values = valuesOf(rows, index);
    const countsRows = values.every((value, row) => Number(value) === Number(values[0]) + row);
    const isIndex = header !== undefined && index === 0 && countsRows;
    const isPadding = header !== undefined || index >= usedWidth;
    const spare = isUnnamed && (values.length === 0 ? isPadding && "empty" : isIndex && "unwanted");
    return { name, values, spare: spare || undefined };
  });
}

export function detectDialect(sample: FileRow[], delimiter: string, hints: DialectHints): Dialect {
  const rows: string[][] = [];
  for (let total = 0; rows.length < sample.length; total += rows[rows.length - 1].length) {
    if (total > SAMPLE_CELLS_MAX && rows.length >= SAMPLE_ROWS_MIN) break;
    rows.push(attempt(() => splitCells(sample[rows.length].text, delimiter)) ?? []);
  }
  const usualWidth = commonest(rows.map((row) => row.length)).value;
  const titleRows = countTitleRows(rows, usualWidth);
  const table = rows.slice(titleRows);
  const isHeaded = table.length > 0 && (hints.header ?? hasHeader(table, hints));
  const header = isHeaded ? table[0] : undefined;
  const width = header?.length ?? usualWidth;
  const data = table.slice(isHeaded ? 1 : 0).filter((row) => !header || !isSameRow(row, header));
  const columns = nameColumns(header, data, width);
  const numeric = columns.map(({ values }) => values as string[]).filter(isMostlyNumeric);
  return {
    delimiter,
    decimal: hints.decimal ?? detectDecimalMark(numeric),
    header,
    titleRows,
    skipLines: (sample[titleRows + (isHeaded ? 1 : 0)]?.line ?? Number.POSITIVE_INFINITY) - 1,
    columns,
  };
}

/** NaN if the cell is no number. */
export function numberIn({ decimal, delimiter }: Dialect, cell: string): number {
  return decimal ? dressedNumber(cell, decimal) : numberWithEitherMark(cell, delimiter);
}

/** Refuses a row whose cells cannot be matched to the columns. Empty cells at the end are free. */
function requireWidth({ columns }: Dialect, cells: string[]): void {
  let fits = true;
  for (let i = cells.length; i < columns.length; i++) fits &&= columns[i].spare === "empty";
  for (let i = columns.length; i < cells.length; i++) fits &&= cells[i] === "";
  if (fits) return;
  const cure = cells.length > columns.length ? "quote cells that hold the delimiter" : "fill it in";
  fail(
    "MALFORMED_INPUT",
    `the row has ${cells.length} cell${cells.length === 1 ? "" : "s"}, not ${columns.length}: ${cure}, or give --skip-bad-rows`,
  );
}

/** The cells of a row. `undefined` for the header again, as in files joined end to end. */
export function cellsOf(dialect: Dialect, text: string): string[] | undefined {
  const cells = splitCells(text, dialect.delimiter);
  requireWidth(dialect, cells);
  return dialect.header && isSameRow(cells, dialect.header) ? undefined : cells;
}
