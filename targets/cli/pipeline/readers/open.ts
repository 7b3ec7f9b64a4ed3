import { fastTableReader } from "../../../../runtime/table-reader.js";
import { fail } from "../../../../src/errors.js";
import { FIELD_KINDS } from "../../../../src/features/fields.js";
import {
  type Column,
  type ColumnPlan,
  chosenKinds,
  doubtAbout,
  inferKind,
  listNames,
  planColumns,
} from "../../../../src/formats/columns.js";
import { columnsOfRecords, JsonLinesReader, parseRecord } from "../../../../src/formats/jsonl.js";
import { LibsvmReader } from "../../../../src/formats/libsvm.js";
import type { Format } from "../../../../src/formats/names.js";
import type { FileRow, RowReader } from "../../../../src/formats/rows.js";
import {
  followColumns,
  type Naming,
  type SavedColumns,
  saveColumns,
  tableSourceOf,
} from "../../../../src/formats/saved-columns.js";
import { TableReader } from "../../../../src/formats/table.js";
import { VwReader } from "../../../../src/formats/vw.js";
import { within } from "../../system/failures.js";
import { note } from "../../system/terminal.js";
import type { KernelName } from "../blocks/kernels.js";
import { readRows, sampleOf } from "../rows/split.js";
import type { Access, InputFile } from "../text/input-file.js";
import { dataRows, describeDialect, dialectOf } from "./dialect.js";
import { COLUMN_ROLES, type InputOptions } from "./options.js";

export interface ReaderRequest {
  file: InputFile;
  options: InputOptions;
  access: Access;
  /** What an existing model says of its columns. */
  saved: SavedColumns | undefined;
  needsLabels: boolean;
  regression: boolean;
}

export interface OpenReader {
  reader: RowReader;
  rows(access: Access): AsyncGenerator<FileRow[]>;
  /** Reads the same examples as `reader`, from whole blocks and on two threads. */
  kernel?: KernelName;
  /** What a new model should save, if the format has columns. */
  columns?: SavedColumns;
  /** Takes the column of `--by` for its label. */
  personReader?: RowReader;
}

const NOTES_MAX = 12;
const COLUMN_OPTIONS = [...COLUMN_ROLES, "delimiter", "header", "decimal"] as const;

function describePlan({ names, kinds, label, weight }: ColumnPlan, columns: Column[]): string[] {
  const lines = [`label: ${listNames([names[label] ?? "none"])}`];
  if (weight >= 0) lines.push(`weight: ${listNames([names[weight]])}`);
  for (const kind of [...FIELD_KINDS, undefined]) {
    const own = names.filter(
      (_, i) => kinds[i] === kind && i !== label && i !== weight && columns[i].spare !== "empty",
    );
    if (own.length > 0) lines.push(`${kind ?? "by its values"}: ${listNames(own)}`);
  }
  for (const [i, column] of columns.entries()) {
    const doubt = kinds[i] === "category" && inferKind(column) === "category" && doubtAbout(column);
    if (doubt && lines.length < NOTES_MAX) lines.push(`${listNames([names[i]])} holds ${doubt}`);
  }
  return lines;
}

function choosePlan(
  { file, options, saved, needsLabels }: ReaderRequest,
  columns: Column[],
  naming: Naming,
  description: string,
): ColumnPlan {
  const plan = within(file.name, () =>
    saved ? followColumns(columns, options, saved, naming) : planColumns(columns, options),
  );
  const known = saved && tableSourceOf(saved);
  if (needsLabels && plan.label < 0) {
    const cure = known ? `add ${listNames([known.label])}` : "give --label";
    fail("MALFORMED_INPUT", `${file.name}: the label's column is missing: ${cure}`);
  }
  note(`${file.name}: ${description}`);
  if (!known) for (const line of describePlan(plan, columns)) note(`  ${line}`);
  else {
    const unused = plan.names.filter(
      (name, i) => plan.kinds[i] === "ignore" && !columns[i].spare && !(name in saved.fields),
    );
    if (unused.length > 0) note(`  not in the model: ${listNames(unused)}`);
  }
  return needsLabels ? plan : { ...plan, weight: -1 };
}

async function openDelimited(request: ReaderRequest): Promise<OpenReader> {
  const { file, options, saved } = request;
  const known = saved && tableSourceOf(saved);
  const dialect = await dialectOf(file, options, request.access, {
    names: Object.keys(saved?.fields ?? {}),
    headerIfUnclear: known && known.width === undefined,
  });
  const naming = dialect.header ? "header" : "positions";
  const plan = choosePlan(request, dialect.columns, naming, describeDialect(dialect));
  const columns = saveColumns(dialect.columns, plan, naming);
  // An empty column that the user has spoken of is free to fill up later.
  for (const index of chosenKinds(plan.names, options).keys()) {
    dialect.columns[index].spare &&= "unwanted";
  }
  const parts = [dialect, plan, request.regression && request.needsLabels] as const;
  return {
    reader: options.engine === "js" ? new TableReader(...parts) : fastTableReader(...parts),
    rows: (access) => dataRows(file, dialect, access),
    columns,
    personReader: new TableReader(
      dialect,
      { ...plan, label: plan.person ?? -1, weight: -1 },
      false,
    ),
  };
}

async function openJsonLines(request: ReaderRequest): Promise<OpenReader> {
  const { file, saved } = request;
  const sample = await sampleOf(readRows(file, request.access));
  const columns = columnsOfRecords(sample);
  if (columns.length === 0)
    within(`${file.name}:${sample[0].line}`, () => parseRecord(sample[0].text));
  const plan = choosePlan(request, columns, "json", "JSON Lines");
  const toSave = saveColumns(columns, plan, "json");
  const planned = plan.names.map((name, i) => [name, plan.kinds[i]]).filter(([, kind]) => kind);
  const fields = saved ? { ...saved.fields, ...Object.fromEntries(planned) } : toSave.fields;
  return {
    reader: new JsonLinesReader(plan, fields),
    rows: (access) => readRows(file, access),
    columns: toSave,
    personReader: new JsonLinesReader({ ...plan, label: plan.person ?? -1 }, fields),
  };
}

/** For a format whose lines name their own features. */
function openColumnless(request: ReaderRequest, title: string, reader: RowReader): OpenReader {
  const { file, options, saved } = request;
  const misplaced = COLUMN_OPTIONS.find((name) => options[name] !== undefined);
  if (misplaced) {
    fail(
      "INVALID_OPTION",
      `${file.name} reads as ${title}, which has no columns: leave out --${misplaced}, or give --format`,
    );
  }
  if (saved && tableSourceOf(saved)) {
    fail(
      "MODEL_MISMATCH",
      `${file.name} reads as ${title}, but the model learned from columns: give it the same`,
    );
  }
  note(`${file.name}: ${title}`);
  return { reader, rows: (access) => readRows(file, access) };
}

/** Looks at the start of a file, and says on standard error how it will be read. */
type Opener = (request: ReaderRequest) => OpenReader | Promise<OpenReader>;

export const OPENERS: Record<Format, Opener> = {
  libsvm: (asked) => ({ ...openColumnless(asked, "LIBSVM", new LibsvmReader()), kernel: "libsvm" }),
  vw: (asked) => openColumnless(asked, "Vowpal Wabbit text", new VwReader()),
  csv: openDelimited,
  tsv: openDelimited,
  jsonl: openJsonLines,
};
