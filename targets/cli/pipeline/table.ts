import { fail } from "../../../src/errors.js";
import { isMissing } from "../../../src/features/cells.js";
import type { FieldKind } from "../../../src/features/fields.js";
import { findColumn } from "../../../src/formats/columns.js";
import { cellsOf, numberIn } from "../../../src/formats/dialect.js";
import { plainKind } from "../../../src/formats/inference.js";
import type { Format } from "../../../src/formats/names.js";
import type { FileRow } from "../../../src/formats/rows.js";
import { note } from "../system/terminal.js";
import { dataRows, describeDialect, dialectOf, formatOf } from "./readers/dialect.js";
import type { InputOptions } from "./readers/options.js";
import { BadRows } from "./rows/bad-rows.js";
import { inChosenOrder } from "./rows/shuffle.js";
import { inputFileOf } from "./text/input-file.js";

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
  /** Can be had once. */
  rows(keepsEmptyRows?: boolean): AsyncGenerator<TableRow[]>;
  /** Does some work for each row. A refusal makes it a bad row, which has no result. */
  map<Each extends { line: number }, Result>(rows: Each[], work: (row: Each) => Result): Result[];
}

/** CSV or TSV as cells, for commands that make their own use of them. */
export async function openTable(
  path: string,
  options: InputOptions,
  refusalOf: (other: Format) => string,
): Promise<Table> {
  const file = inputFileOf(path, options);
  const format = (await formatOf(file, options, "glance", true)) ?? "libsvm";
  if (format !== "csv" && format !== "tsv") fail("UNSUPPORTED", refusalOf(format));
  const dialect = await dialectOf(file, options, "look");
  note(`${file.name}: ${describeDialect(dialect)}`);
  const columns = dialect.columns.map(({ name }) => name);
  const badRows = new BadRows(file);
  const readRow = ({ text, line }: FileRow): TableRow[] => {
    const cells = cellsOf(dialect, text);
    if (!cells) return [];
    return [{ line, cells: columns.map((_, i) => (isMissing(cells[i] ?? "") ? "" : cells[i])) }];
  };
  return {
    name: file.name,
    columns,
    kinds: dialect.columns.map((column) => plainKind(column) ?? "category"),
    indexOf: (reference, flag) => findColumn(columns, reference, flag),
    numberOf: (cell) => numberIn(dialect, cell),
    async *rows(keepsEmptyRows) {
      const all = dataRows(file, dialect, "read", keepsEmptyRows);
      for await (const rows of inChosenOrder(all, options)) {
        yield badRows.map(rows, readRow).flat();
      }
      badRows.report();
    },
    map: (rows, work) => badRows.map(rows, work, "MALFORMED_INPUT"),
  };
}
