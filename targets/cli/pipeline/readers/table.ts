import { KilolearnError } from "../../../../src/errors.js";
import { isMissing } from "../../../../src/features/cells.js";
import type { FieldKind } from "../../../../src/features/fields.js";
import { findColumn, inferKind } from "../../../../src/formats/columns.js";
import { RecordSplitter } from "../../../../src/formats/delimited.js";
import { DETECTION_LINES, detectDelimiter } from "../../../../src/formats/detect.js";
import {
  cellsOf,
  detectLayout,
  type Layout,
  type LayoutHints,
  numberIn,
} from "../../../../src/formats/layout.js";
import type { Row } from "../../../../src/formats/rows.js";
import { within } from "../../system/failures.js";
import { note } from "../../system/terminal.js";
import { BadRows, readRows, sampleOf } from "../rows/read.js";
import { inChosenOrder } from "../rows/shuffle.js";
import { type Pass, type Source, sourceOf } from "../text/source.js";
import type { InputOptions } from "./options.js";

export interface TableRow {
  line: number;
  /** One for each column: trimmed, and "" where missing. */
  cells: string[];
}

export interface Table {
  name: string;
  columns: string[];
  kinds: FieldKind[];
  /** A column by its name or its position from 1. `flag` is for the message of a refusal. */
  indexOf(reference: string, flag: string): number;
  /** NaN if the cell is no number. */
  numberOf(cell: string): number;
  rows(): AsyncGenerator<TableRow[]>;
  /** Throws, or counts the row if bad rows are to be skipped. */
  reject(line: number, message: string): void;
}

const DELIMITER_NAMES: Record<string, string> = { ",": "CSV", "\t": "TSV" };

export async function layoutOf(
  source: Source,
  flags: InputOptions,
  pass: Pass,
  hints: Partial<LayoutHints> = {},
): Promise<Layout> {
  const given = flags.delimiter ?? (flags.format === "tsv" ? "\t" : undefined);
  const delimiter =
    given ?? detectDelimiter(await sampleOf(readRows(source, pass), DETECTION_LINES));
  const sample = await sampleOf(readRows(source, pass, new RecordSplitter(delimiter)));
  const { label, weight, text, category, number, ignore, header, decimal } = flags;
  const names = [label, weight, text, category, number, ignore, hints.names]
    .flatMap((references) => references ?? [])
    .filter((reference) => !/^(c?\d+|\*)$/.test(reference));
  return within(source.name, () =>
    detectLayout(sample, delimiter, { ...hints, header, decimal, names }),
  );
}

export function describeLayout({ delimiter, header, titleRows, decimal }: Layout): string {
  const kind = DELIMITER_NAMES[delimiter] ?? `CSV split at "${delimiter}"`;
  const title = titleRows > 0 ? `, below ${titleRows} title row${titleRows > 1 ? "s" : ""}` : "";
  const commas = decimal === "comma" ? ", with decimal commas" : "";
  return `${kind} with ${header ? "a" : "no"} header${title}${commas}`;
}

export function dataRows(source: Source, layout: Layout, pass: Pass): AsyncGenerator<Row[]> {
  return readRows(source, pass, new RecordSplitter(layout.delimiter), layout.skipLines);
}

/** CSV or TSV as cells, for commands that make their own use of them. */
export async function openTable(path: string, flags: InputOptions): Promise<Table> {
  const source = sourceOf(path, flags);
  const layout = await layoutOf(source, flags, "look");
  note(`${source.name}: ${describeLayout(layout)}`);
  const columns = layout.columns.map(({ name }) => name);
  let badRows = new BadRows(source);
  const readRow = ({ text, line }: Row): TableRow[] => {
    try {
      const cells = cellsOf(layout, text);
      if (!cells) return [];
      return [{ line, cells: columns.map((_, i) => (isMissing(cells[i] ?? "") ? "" : cells[i])) }];
    } catch (error) {
      badRows.reject(line, error);
      return [];
    }
  };
  return {
    name: source.name,
    columns,
    kinds: layout.columns.map((column) => inferKind(column) ?? "category"),
    indexOf: (reference, flag) => findColumn(columns, reference, flag),
    numberOf: (cell) => numberIn(layout, cell),
    async *rows() {
      badRows = new BadRows(source);
      for await (const rows of inChosenOrder(dataRows(source, layout, "read"), flags)) {
        yield rows.flatMap(readRow);
      }
      badRows.report();
    },
    reject: (line, message) => badRows.reject(line, new KilolearnError("MALFORMED_INPUT", message)),
  };
}
