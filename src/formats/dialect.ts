import { fail } from "../errors.js";
import { isMissing, OTHER_FIELDS } from "../features/cells.js";
import { labelKey } from "./classes.js";
import { isLabelName } from "./columns.js";
import { COLUMNS_MAX, splitCells, withDoubledQuotes } from "./delimited.js";
import { commonest } from "./detect.js";
import { type Column, isMostlyNumeric } from "./inference.js";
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
  /** Whether the header lacks the first cell, as R writes it. `header` then starts with "". */
  hasRowNames?: boolean;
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

export function valuesOf(rows: string[][], index: number): string[] {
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

/** The cells of a sample's first rows, and how many a row usually has. A bad row has none. */
function splitSample(sample: FileRow[], delimiter: string): { rows: string[][]; width: number } {
  const split = (text: string): string[] => attempt(() => splitCells(text, delimiter)) ?? [];
  // A first row over the limit is refused here, or it would pass for a title.
  if (sample[0]?.text.split(delimiter, COLUMNS_MAX + 1).length > COLUMNS_MAX) {
    splitCells(sample[0].text, delimiter);
  }
  const plain: string[][] = [];
  for (let total = 0; plain.length < sample.length; total += plain[plain.length - 1].length) {
    if (total > SAMPLE_CELLS_MAX && plain.length >= SAMPLE_ROWS_MIN) break;
    plain.push(split(sample[plain.length].text));
  }
  const escaped = plain.map((cells, i) =>
    sample[i].text.includes('\\"') ? split(withDoubledQuotes(sample[i].text)) : cells,
  );
  const [ofPlain, ofEscaped] = [plain, escaped].map((rows) =>
    commonest(rows.map((cells) => cells.length)),
  );
  const width = (ofEscaped.share > ofPlain.share ? ofEscaped : ofPlain).value;
  const rows = plain.map((cells, i) =>
    escaped[i].length === width && cells.length !== width ? escaped[i] : cells,
  );
  return { rows, width };
}

/** Whether a row of names is one cell short of rows that each start with a name of their own. */
function showsRowNames([first, ...others]: string[][], width: number): boolean {
  if (first?.length !== width - 1 || others.length === 0) return false;
  const data = others.filter((cells) => !isSameRow(cells, first));
  const whole = data.filter((cells) => cells.length === width);
  return (
    !first.every(isNumeric) &&
    !data.some((cells) => cells.length === first.length) &&
    whole.some((cells) => cells[width - 1] !== "") &&
    // Files that were joined end to end number their rows anew.
    (data.length < others.length || new Set(whole.map(([name]) => name)).size === whole.length)
  );
}

function lastLineOf(row: FileRow | undefined): number {
  return row ? row.line + row.text.split("\n").length - 1 : 0;
}

export function detectDialect(sample: FileRow[], delimiter: string, hints: DialectHints): Dialect {
  const { rows, width: usualWidth } = splitSample(sample, delimiter);
  const titleRows = countTitleRows(rows, usualWidth);
  let table = rows.slice(titleRows);
  const hasRowNames = hints.header !== false && showsRowNames(table, usualWidth);
  if (hasRowNames) {
    table = table.map((cells) => (cells.length === usualWidth - 1 ? ["", ...cells] : cells));
  }
  const isHeaded = hasRowNames || (table.length > 0 && (hints.header ?? hasHeader(table, hints)));
  const header = isHeaded ? table[0] : undefined;
  const width = header?.length ?? usualWidth;
  const data = table.slice(isHeaded ? 1 : 0).filter((row) => !header || !isSameRow(row, header));
  const columns = nameColumns(header, data, width);
  if (hasRowNames) columns[0].spare = "unwanted";
  const numeric = columns.map(({ values }) => values as string[]).filter(isMostlyNumeric);
  return {
    delimiter,
    decimal: hints.decimal ?? detectDecimalMark(numeric),
    header,
    hasRowNames,
    titleRows,
    skipLines: lastLineOf(sample[titleRows + (isHeaded ? 1 : 0) - 1]),
    columns,
  };
}

/** NaN if the cell is no number. */
export function numberIn({ decimal, delimiter }: Dialect, cell: string): number {
  return decimal ? dressedNumber(cell, decimal) : numberWithEitherMark(cell, delimiter);
}

/** Whether the cells can be matched to the columns. Empty cells at the end are free. */
function fitsColumns({ columns }: Dialect, cells: string[]): boolean {
  let fits = true;
  for (let i = cells.length; i < columns.length; i++) fits &&= columns[i].spare === "empty";
  for (let i = columns.length; i < cells.length; i++) fits &&= cells[i] === "";
  return fits || filledCount(cells) === 0;
}

/** A backslash escapes a quote only in a row that does not fit otherwise: "C:\" is a whole cell. */
function splitRow(dialect: Dialect, text: string): string[] {
  const { delimiter } = dialect;
  if (!text.includes('\\"')) return splitCells(text, delimiter);
  const fitting = [text, withDoubledQuotes(text)]
    .map((row) => attempt(() => splitCells(row, delimiter)))
    .find((cells) => cells && fitsColumns(dialect, cells));
  return fitting ?? splitCells(text, delimiter);
}

/** The cells of a row. `undefined` for the header again, as in files joined end to end. */
export function cellsOf(dialect: Dialect, text: string): string[] | undefined {
  const { header, columns } = dialect;
  const cells = splitRow(dialect, text);
  if (header && isSameRow(dialect.hasRowNames ? ["", ...cells] : cells, header)) return undefined;
  if (fitsColumns(dialect, cells)) return cells;
  const cure = cells.length > columns.length ? "quote cells that hold the delimiter" : "fill it in";
  return fail(
    "MALFORMED_INPUT",
    `the row has ${cells.length} cell${cells.length === 1 ? "" : "s"}, not ${columns.length}: ${cure}, or give --skip-bad-rows`,
  );
}
