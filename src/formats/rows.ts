import { fail, KilolearnError } from "../errors.js";
import type { Example } from "../features/example.js";

/** The longest line, or row of a table with line breaks in its cells. */
export const LINE_BYTES_MAX = 8 * 1024 * 1024;

export const LINE_FEED = 10;
export const CARRIAGE_RETURN = 13;

export function failLongLine(): never {
  return fail("LIMIT_EXCEEDED", "the line is longer than 8 MiB: give one example a line");
}

/** The text of one example, and the line that it starts on, from 1. */
export interface FileRow {
  text: string;
  line: number;
}

/** Reads the rows of one format. Whatever is wrong with a row is thrown as a refusal. */
export interface RowReader {
  /** Of the row last read, as the file has it. `undefined` if it has none. */
  label: unknown;
  weight: number;
  /** Valid until the next call. `undefined` for a row that is no example, such as a comment. */
  read(text: string): Example | undefined;
  /** The label alone, as quickly as the format allows. */
  labelOf(text: string): unknown;
  /** The `quantities` of a batch of the rows read since the last call, in formats that have fields. */
  takeQuantities?(): Uint32Array;
  /** The features' names by id, for a row that has been read before, in formats that have names. */
  namesOf?(text: string): Map<number, string>;
}

/** What a format's labels and weights mean, where a kernel has found them. "" stands for none. */
export interface CellReader {
  labelIn(cell: string): unknown;
  weightIn(cell: string): number;
}

/** Old DOS programs end a file with Ctrl-Z. */
export function isBlank(line: string): boolean {
  const first = line.charCodeAt(0);
  return !(first > 32 && first < 127) && (line.trim() === "" || line.trim() === "\x1a");
}

/** Cuts whole lines of text into rows, and leaves out the blank ones. */
export class LineSplitter {
  /** How many lines it has been given. */
  lines = 0;

  /** Whether the next line may belong to the row before it. */
  get isInRow(): boolean {
    return false;
  }

  split(text: string): FileRow[] {
    const rows: FileRow[] = [];
    for (let start = 0, end = 0; start < text.length; start = end + 1) {
      end = text.indexOf("\n", start);
      if (end < 0) end = text.length;
      let last = end;
      while (last > start && text.charCodeAt(last - 1) === CARRIAGE_RETURN) last--;
      this.lines++;
      this.take(text.slice(start, last), rows);
    }
    return rows;
  }

  /** The rows that were waiting for more lines when the text ended. */
  finish(): FileRow[] {
    return [];
  }

  protected take(text: string, rows: FileRow[]): void {
    if (!isBlank(text)) rows.push({ text, line: this.lines });
  }
}

/** For plain text, where a blank line is an example with no words. */
export class EveryLineSplitter extends LineSplitter {
  protected override take(text: string, rows: FileRow[]): void {
    rows.push({ text, line: this.lines });
  }
}

const SPACE = /\s/;

export function isSpace(code: number): boolean {
  if (code < 0xa0) return code === 32 || (code >= 9 && code <= 13);
  return SPACE.test(String.fromCharCode(code));
}

export function startOfToken(text: string, from: number): number {
  let at = from;
  while (at < text.length && isSpace(text.charCodeAt(at))) at++;
  return at;
}

export function endOfToken(text: string, from: number): number {
  let at = from;
  while (at < text.length && !isSpace(text.charCodeAt(at))) at++;
  return at;
}

/** For a look at a sample: a bad row gives `undefined`, and is reported when it is read. */
export function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof KilolearnError) return undefined;
    throw error;
  }
}
