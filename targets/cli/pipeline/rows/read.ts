import { KilolearnError } from "../../../../src/errors.js";
import { LineSplitter, type Row } from "../../../../src/formats/rows.js";
import { failAt } from "../../system/failures.js";
import { note } from "../../system/terminal.js";
import type { LineOptions } from "../text/source.js";
import { type Pass, type Source, sourceOf } from "../text/source.js";

const SAMPLE_ROWS = 10_000;
const SAMPLE_CHARACTERS = 2 * 1024 * 1024;
const BAD_ROWS_SHOWN = 3;

export async function* readRows(
  source: Source,
  pass: Pass,
  splitter = new LineSplitter(),
  skipLines = source.flags.skipLines ?? 0,
): AsyncGenerator<Row[]> {
  try {
    for await (const block of source.blocks(pass)) {
      let start = 0;
      for (; splitter.lines < skipLines && start < block.length; splitter.lines++) {
        start = block.indexOf(10, start) + 1;
      }
      yield splitter.split(source.decode(block.subarray(start)));
    }
    yield splitter.finish();
  } catch (error) {
    failAt(`${source.name}:${splitter.lines + 1}`, error);
  }
}

/** The lines of a file that are not blank, decoded, some at a time. */
export function readLines(path: string, flags: LineOptions): AsyncGenerator<Row[]> {
  return readRows(sourceOf(path, flags), "read");
}

/** The first rows. Where they end does not depend on how the bytes arrived. */
export async function sampleOf(rows: AsyncIterable<Row[]>, rowsMax = SAMPLE_ROWS): Promise<Row[]> {
  const sample: Row[] = [];
  let characters = 0;
  for await (const some of rows) {
    for (const row of some) {
      characters += row.text.length;
      if (sample.push(row) === rowsMax || characters > SAMPLE_CHARACTERS) return sample;
    }
  }
  return sample;
}

/** Stops at a bad row, or counts it if the user asked for that. */
export class BadRows {
  count = 0;
  private readonly source: Source;

  constructor(source: Source) {
    this.source = source;
  }

  reject(line: number, error: unknown): void {
    const place = `${this.source.name}:${line}`;
    if (!this.source.flags.skipBadRows || !(error instanceof KilolearnError)) failAt(place, error);
    if (this.count++ < BAD_ROWS_SHOWN) note(`${place}: skipped: ${error.message}`);
  }

  report(): void {
    if (this.count === 0) return;
    note(`${this.source.name}: skipped ${this.count} bad row${this.count === 1 ? "" : "s"}`);
  }
}
