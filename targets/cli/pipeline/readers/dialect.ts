import { TableSplitter } from "../../../../src/formats/delimited.js";
import { DETECTION_LINES, detectDelimiter, detectFormat } from "../../../../src/formats/detect.js";
import { type Dialect, type DialectHints, detectDialect } from "../../../../src/formats/dialect.js";
import type { Format } from "../../../../src/formats/names.js";
import type { FileRow } from "../../../../src/formats/rows.js";
import { within } from "../../system/failures.js";
import { readRows, sampleOf } from "../rows/split.js";
import type { Access, InputFile } from "../text/input-file.js";
import { COLUMN_ROLES, type InputOptions } from "./options.js";

const DELIMITER_NAMES: Record<string, string> = { ",": "CSV", "\t": "TSV" };

/** "csv" stands for any table, and `undefined` for a file with nothing in it. */
export async function formatOf(
  file: InputFile,
  options: InputOptions,
  access: Access,
): Promise<Format | undefined> {
  const lines = await sampleOf(readRows(file, access), DETECTION_LINES);
  if (lines.length === 0) return undefined;
  if (options.format || options.delimiter) return options.format ?? "csv";
  return within(file.name, () => detectFormat(file.path, lines));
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

export function describeDialect({ delimiter, header, titleRows, decimal }: Dialect): string {
  const kind = DELIMITER_NAMES[delimiter] ?? `CSV split at "${delimiter}"`;
  const title = titleRows > 0 ? `, below ${titleRows} title row${titleRows > 1 ? "s" : ""}` : "";
  const commas = decimal === "comma" ? ", with decimal commas" : "";
  return `${kind} with ${header ? "a" : "no"} header${title}${commas}`;
}

export function dataRows(
  file: InputFile,
  dialect: Dialect,
  access: Access,
): AsyncGenerator<FileRow[]> {
  return readRows(file, access, new TableSplitter(dialect.delimiter), dialect.skipLines);
}
