import { fail, show } from "../../../../src/errors.js";
import type { Input } from "../../../../src/features/input.js";
import { parseRecord } from "../../../../src/formats/jsonl.js";
import { COLUMN_ROLES, type InputOptions } from "../../pipeline/readers/options.js";
import { BadRows } from "../../pipeline/rows/bad-rows.js";
import { inChosenOrder } from "../../pipeline/rows/shuffle.js";
import { readRows } from "../../pipeline/rows/split.js";
import { inputFileOf } from "../../pipeline/text/input-file.js";

// A log is JSON Lines in which each line holds the arguments of one call, by name.

export type LogLine = Record<string, unknown>;

export interface Log {
  name: string;
  /** The results of some lines at a time. A line that `work` refuses is a bad row. Can be had once. */
  map<Result>(work: (record: LogLine, line: number) => Result): AsyncGenerator<Result[]>;
  skippedRows(): number;
}

const TABLE_OPTIONS = [
  ...COLUMN_ROLES,
  "delimiter",
  "header",
  "decimal",
  "regression",
  "classes",
  "classesMax",
] as const;

export function contextOf({ context }: LogLine): Input {
  return (context ?? {}) as Input;
}

function requireNoTableOptions(options: InputOptions, shape: string): void {
  const given = TABLE_OPTIONS.find((name) => options[name] !== undefined);
  const format = options.format === "jsonl" ? undefined : options.format;
  if (given === undefined && format === undefined) return;
  const flag = given?.replace("Max", "-max") ?? `format ${format}`;
  fail("UNSUPPORTED", `this model reads JSON Lines of ${shape}: leave out --${flag}`);
}

/** Every line must have the `required` keys. */
export function openLog(path: string, options: InputOptions, required: string[]): Log {
  const shape = `{ ${["context", ...required].map(show).join(", ")} }`;
  requireNoTableOptions(options, shape);
  const file = inputFileOf(path, options);
  const badRows = new BadRows(file);
  const recordOf = (text: string): LogLine => {
    const record = parseRecord(text);
    const absent = required.find((key) => !Object.hasOwn(record, key));
    if (absent) fail("MALFORMED_INPUT", `the line has no ${show(absent)}: give ${shape}`);
    return record;
  };
  return {
    name: file.name,
    async *map(work) {
      for await (const rows of inChosenOrder(readRows(file, "read"), options)) {
        yield badRows.map(rows, ({ text, line }) => work(recordOf(text), line));
      }
      badRows.report();
    },
    skippedRows: () => badRows.count,
  };
}
