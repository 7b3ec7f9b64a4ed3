import { fail } from "../errors.js";
import { composed } from "../features/cells.js";
import { type FileRow, isBlank, isSpace, LINE_BYTES_MAX, LineSplitter } from "./rows.js";

// The syntax of CSV and TSV. A cell is quoted if it starts with a quote and its closing quote ends
// it. Any other quote is a character like the rest, as in most files that were never meant as CSV.

export const COLUMNS_MAX = 131072;
const ROW_LINES_MAX = 100_000;
const QUOTE = 34;

export function failManyCells(): never {
  return fail(
    "LIMIT_EXCEEDED",
    `the row has more cells than the limit of ${COLUMNS_MAX}: give fewer`,
  );
}

/** A row that puts a backslash before the quotes in its cells, as it would be with them doubled. */
export function withDoubledQuotes(row: string): string {
  return row.replace(/\\(["\\])/g, (_, escaped) => (escaped === '"' ? '""' : escaped));
}

function skipPadding(text: string, from: number, delimiter: string): number {
  let at = from;
  while (at < text.length && text[at] !== delimiter && isSpace(text.charCodeAt(at))) at++;
  return at;
}

/** -1 if there is none. A doubled quote closes nothing. */
function closingQuote(text: string, from: number): number {
  let at = text.indexOf('"', from);
  while (at >= 0 && text.charCodeAt(at + 1) === QUOTE) at = text.indexOf('"', at + 2);
  return at;
}

/** Where a quoted cell ends, or -1 if more follows its closing quote. */
function endAfterQuote(text: string, closing: number, delimiter: string): number {
  const end = skipPadding(text, closing + 1, delimiter);
  return end === text.length || text[end] === delimiter ? end : -1;
}

function endOfCell(text: string, from: number, delimiter: string): number {
  const end = text.indexOf(delimiter, from);
  return end < 0 ? text.length : end;
}

function endsInsideQuotes(text: string, from: number, delimiter: string): boolean {
  for (let at = from; at < text.length; at++) {
    at = skipPadding(text, at, delimiter);
    let end = -1;
    if (text.charCodeAt(at) === QUOTE) {
      const closing = closingQuote(text, at + 1);
      if (closing < 0) return true;
      end = endAfterQuote(text, closing, delimiter);
    }
    at = end < 0 ? endOfCell(text, at, delimiter) : end;
  }
  return false;
}

/** Joins the lines that a quoted cell spans, and leaves out rows of empty cells unless told not to. */
export class TableSplitter extends LineSplitter {
  private readonly delimiter: string;
  private readonly keepsEmptyRows: boolean;
  /** The row so far, up to the line where its open quote is. */
  private open: FileRow | undefined;
  /** The lines since. They are rows of their own if the quote turns out to be a stray one. */
  private inside: FileRow[] = [];
  private insideLength = 0;

  constructor(delimiter: string, keepsEmptyRows = false) {
    super();
    this.delimiter = delimiter;
    this.keepsEmptyRows = keepsEmptyRows;
  }

  override get isInRow(): boolean {
    return this.open !== undefined;
  }

  override finish(): FileRow[] {
    const rows: FileRow[] = [];
    this.release(rows);
    return rows;
  }

  protected override take(text: string, rows: FileRow[]): void {
    const row = { text, line: this.lines };
    if (this.open && this.continues(this.open, text, rows)) return;
    if (text.includes('"') && endsInsideQuotes(text, 0, this.delimiter)) this.open = row;
    else this.emit(row, rows);
  }

  private continues(open: FileRow, text: string, rows: FileRow[]): boolean {
    const closing = closingQuote(text, 0);
    const end = closing < 0 ? text.length : endAfterQuote(text, closing, this.delimiter);
    const holdsTab = this.delimiter === "\t" && text.lastIndexOf("\t", closing >>> 0) >= 0;
    this.insideLength += text.length + 1;
    const isTooLong =
      open.text.length + this.insideLength > LINE_BYTES_MAX ||
      this.lines - open.line >= ROW_LINES_MAX;
    if (end < 0 || holdsTab || isTooLong) {
      this.release(rows);
      return false;
    }
    this.inside.push({ text, line: this.lines });
    if (closing < 0) return true;
    open.text += `\n${this.inside.map((row) => row.text).join("\n")}`;
    this.inside = [];
    this.insideLength = 0;
    if (!endsInsideQuotes(text, end + 1, this.delimiter)) this.release(rows);
    return true;
  }

  private release(rows: FileRow[]): void {
    for (const row of this.open ? [this.open, ...this.inside] : []) this.emit(row, rows);
    this.open = undefined;
    this.inside = [];
    this.insideLength = 0;
  }

  private emit(row: FileRow, rows: FileRow[]): void {
    const { text } = row;
    let at = 0;
    while (text[at] === this.delimiter || text[at] === " " || text[at] === '"') at++;
    if (at < text.length && !isBlank(at === 0 ? text : text.slice(at))) rows.push(row);
    else if (this.keepsEmptyRows && (text.includes(this.delimiter) || !isBlank(text)))
      rows.push(row);
  }
}

/** The cells of any row, unquoted and trimmed. */
export function splitCells(written: string, delimiter: string): string[] {
  const row = composed(written);
  const cells: string[] = [];
  for (let at = 0, end = 0; at <= row.length; at = end + 1) {
    if (cells.length === COLUMNS_MAX) failManyCells();
    const start = skipPadding(row, at, delimiter);
    const opens = row.charCodeAt(start) === QUOTE;
    const closing = opens ? closingQuote(row, start + 1) : -1;
    if (opens && closing < 0 && delimiter !== "\t") {
      fail(
        "MALFORMED_INPUT",
        `the quote that opens cell ${cells.length + 1} is never closed: close it, and double the quotes inside`,
      );
    }
    end = closing < 0 ? -1 : endAfterQuote(row, closing, delimiter);
    const isQuoted = end >= 0;
    if (!isQuoted) end = endOfCell(row, start, delimiter);
    const cell = isQuoted
      ? row.slice(start + 1, closing).replaceAll('""', '"')
      : row.slice(start, end);
    cells.push(cell.trim());
  }
  return cells;
}
