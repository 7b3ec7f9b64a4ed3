import { fail } from "../../../../src/errors.js";
import { TableSplitter } from "../../../../src/formats/delimited.js";
import {
  DETECTION_LINES,
  detectDelimiter,
  detectFormat,
  formatOfName,
} from "../../../../src/formats/detect.js";
import { type Dialect, type DialectHints, detectDialect } from "../../../../src/formats/dialect.js";
import { isFastTextSource } from "../../../../src/formats/fasttext.js";
import type { Format } from "../../../../src/formats/names.js";
import type { FileRow } from "../../../../src/formats/rows.js";
import { type SavedColumns, tableSourceOf } from "../../../../src/formats/saved-columns.js";
import { within } from "../../system/failures.js";
import { readRows, sampleOf } from "../rows/split.js";
import type { Access, InputFile } from "../text/input-file.js";
import { COLUMN_OPTIONS, COLUMN_ROLES, type InputOptions } from "./options.js";

const DELIMITER_NAMES: Record<string, string> = { ",": "CSV", "\t": "TSV" };

/** "csv" stands for any table, and `undefined` for a file with nothing in it. */
export async function formatOf(
  file: InputFile,
  options: InputOptions,
  access: Access,
  expectsColumns = false,
): Promise<Format | undefined> {
  const lines = await sampleOf(readRows(file, access), DETECTION_LINES);
  if (lines.length === 0) return undefined;
  if (options.format || options.delimiter) return options.format ?? "csv";
  const namesColumns = COLUMN_OPTIONS.some((name) => options[name] !== undefined);
  return within(file.name, () => detectFormat(file.path, lines, expectsColumns || namesColumns));
}

/** The same for a model that exists, which knows what kind of file it learned from. */
export async function formatForModel(
  file: InputFile,
  options: InputOptions,
  access: Access,
  saved: SavedColumns,
): Promise<Format | undefined> {
  if (options.format || !isFastTextSource(saved.source)) {
    return formatOf(file, options, access, tableSourceOf(saved) !== undefined);
  }
  if (!formatOfName(file.path)) return "fasttext";
  return fail(
    "MODEL_MISMATCH",
    `${file.name} is named as another format, but the model learned from fastText: give a text a line, with --format fasttext`,
  );
}

export async function dialectOf(
  file: InputFile,
  options: InputOptions,
  access: Access,
  hints: Partial<DialectHints> = {},
): Promise<Dialect> {
  const given = options.delimiter ?? (options.format === "tsv" ? "\t" : undefined);
  const delimiter =
    given ?? detectDelimiter(await sampleOf(readRows(file, access), DETECTION_LINES));
  const sample = await sampleOf(readRows(file, access, new TableSplitter(delimiter)));
  const { header, decimal } = options;
  const names = [...COLUMN_ROLES.map((role) => options[role]), hints.names]
    .flatMap((references) => references ?? [])
    .filter((reference) => !/^(c?\d+|\*)$/.test(reference));
  return within(file.name, () =>
    detectDialect(sample, delimiter, { ...hints, header, decimal, names }),
  );
}

export function describeDialect(dialect: Dialect): string {
  const { delimiter, header, titleRows, decimal } = dialect;
  const rowNames = dialect.hasRowNames ? " and a name before each row" : "";
  const kind = DELIMITER_NAMES[delimiter] ?? `CSV split at "${delimiter}"`;
  const title = titleRows > 0 ? `, below ${titleRows} title row${titleRows > 1 ? "s" : ""}` : "";
  const commas = decimal === "comma" ? ", with decimal commas" : "";
  return `${kind} with ${header ? "a" : "no"} header${rowNames}${title}${commas}`;
}

export function linesAboveData(file: InputFile, dialect: Dialect): number {
  return Math.max(dialect.skipLines, file.options.skipLines ?? 0);
}

export function dataRows(
  file: InputFile,
  dialect: Dialect,
  access: Access,
  keepsEmptyRows = false,
): AsyncGenerator<FileRow[]> {
  const skipLines = linesAboveData(file, dialect);
  return readRows(file, access, new TableSplitter(dialect.delimiter, keepsEmptyRows), skipLines);
}
