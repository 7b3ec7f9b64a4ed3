import { type ErrorCode, KilolearnError } from "../../../../src/errors.js";
import { failAt } from "../../system/failures.js";
import { note } from "../../system/terminal.js";
import type { InputFile } from "../text/input-file.js";

const BAD_ROWS_SHOWN = 3;

/** Stops at a bad row, or counts it if the user asked for that. */
export class BadRows {
  count = 0;
  private readonly file: InputFile;

  constructor(file: InputFile) {
    this.file = file;
  }

  reject(line: number, error: unknown): void {
    const place = `${this.file.name}:${line}`;
    if (!this.file.options.skipBadRows || !(error instanceof KilolearnError)) failAt(place, error);
    if (this.count++ < BAD_ROWS_SHOWN) note(`${place}: skipped: ${error.message}`);
  }

  /** The results for the rows that `work` does not refuse. `code` replaces that of a refusal. */
  map<Each extends { line: number }, Result>(
    rows: Each[],
    work: (row: Each) => Result,
    code?: ErrorCode,
  ): Result[] {
    const results: Result[] = [];
    for (const row of rows) {
      try {
        results.push(work(row));
      } catch (error) {
        const isRecoded = code && error instanceof KilolearnError;
        this.reject(row.line, isRecoded ? new KilolearnError(code, error.message) : error);
      }
    }
    return results;
  }

  report(): void {
    if (this.count === 0) return;
    note(`${this.file.name}: skipped ${this.count} bad row${this.count === 1 ? "" : "s"}`);
  }
}
