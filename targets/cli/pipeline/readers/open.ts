import { fastTableReader } from "../../../../runtime/table-reader.js";
import { fail } from "../../../../src/errors.js";
import {
  type Column,
  type ColumnPlan,
  chosenKinds,
  doubtAbout,
  inferKind,
  KINDS,
  listNames,
  planColumns,
} from "../../../../src/formats/columns.js";
import { columnsOfRecords, JsonLinesReader, parseRecord } from "../../../../src/formats/jsonl.js";
import { LibsvmReader } from "../../../../src/formats/libsvm.js";
import type { Format } from "../../../../src/formats/names.js";
import type { Row, RowReader } from "../../../../src/formats/rows.js";
import {
  followColumns,
  type SavedColumns,
  type Shape,
  saveColumns,
  tableSourceOf,
} from "../../../../src/formats/saved-columns.js";
import { TableReader } from "../../../../src/formats/table.js";
import { VwReader } from "../../../../src/formats/vw.js";
import { within } from "../../system/failures.js";
import { note } from "../../system/terminal.js";
import { readRows, sampleOf } from "../rows/read.js";
import type { Pass, Source } from "../text/source.js";
import type { InputOptions } from "./options.js";
import { dataRows, describeLayout, layoutOf } from "./table.js";

export interface ReaderRequest {
  source: Source;
  flags: InputOptions;
  pass: Pass;
  /** What an existing model says of its columns. */
  saved: SavedColumns | undefined;
  needsLabels: boolean;
  regression: boolean;
}

export interface OpenReader {
  format: Format;
  reader: RowReader;
  rows(pass: Pass): AsyncGenerator<Row[]>;
  /** What a new model should save. */
  columns?: SavedColumns;
}

const NOTES_MAX = 12;
const COLUMN_FLAGS = ["label", "weight", ...KINDS, "delimiter", "header", "decimal"] as const;

function describePlan({ names, kinds, label, weight }: ColumnPlan, columns: Column[]): string[] {
  const lines = [`label: ${listNames([names[label] ?? "none"])}`];
  if (weight >= 0) lines.push(`weight: ${listNames([names[weight]])}`);
  for (const kind of [...KINDS, undefined]) {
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
  { source, flags, saved, needsLabels }: ReaderRequest,
  columns: Column[],
  shape: Shape,
  description: string,
): ColumnPlan {
  const plan = within(source.name, () =>
    saved ? followColumns(columns, flags, saved, shape) : planColumns(columns, flags),
  );
  const known = saved && tableSourceOf(saved);
  if (needsLabels && plan.label < 0) {
    const cure = known ? `add ${listNames([known.label])}` : "give --label";
    fail("MALFORMED_INPUT", `${source.name}: the label's column is missing: ${cure}`);
  }
  note(`${source.name}: ${description}`);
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
  const { source, flags, saved } = request;
  const known = saved && tableSourceOf(saved);
  const layout = await layoutOf(source, flags, request.pass, {
    names: Object.keys(saved?.fields ?? {}),
    headerIfUnclear: known && known.width === undefined,
  });
  const shape = layout.header ? "header" : "positions";
  const plan = choosePlan(request, layout.columns, shape, describeLayout(layout));
  const columns = saveColumns(layout.columns, plan, shape);
  // An empty column that the user has spoken of is free to fill up later.
  for (const index of chosenKinds(plan.names, flags).keys()) {
    layout.columns[index].spare &&= "unwanted";
  }
  const parts = [layout, plan, request.regression && request.needsLabels] as const;
  return {
    format: layout.delimiter === "\t" ? "tsv" : "csv",
    reader: flags.engine === "js" ? new TableReader(...parts) : fastTableReader(...parts),
    rows: (pass) => dataRows(source, layout, pass),
    columns,
  };
}

async function openJsonLines(request: ReaderRequest): Promise<OpenReader> {
  const { source, saved } = request;
  const sample = await sampleOf(readRows(source, request.pass));
  const columns = columnsOfRecords(sample);
  if (columns.length === 0)
    within(`${source.name}:${sample[0].line}`, () => parseRecord(sample[0].text));
  const plan = choosePlan(request, columns, "json", "JSON Lines");
  const toSave = saveColumns(columns, plan, "json");
  const planned = plan.names.map((name, i) => [name, plan.kinds[i]]).filter(([, kind]) => kind);
  const fields = saved ? { ...saved.fields, ...Object.fromEntries(planned) } : toSave.fields;
  return {
    format: "jsonl",
    reader: new JsonLinesReader(plan, fields),
    rows: (pass) => readRows(source, pass),
    columns: toSave,
  };
}

export async function openReader(format: Format, request: ReaderRequest): Promise<OpenReader> {
  if (format === "csv" || format === "tsv") return openDelimited(request);
  if (format === "jsonl") return openJsonLines(request);
  const { source, flags, saved } = request;
  const name = format === "vw" ? "Vowpal Wabbit text" : "LIBSVM";
  const misplaced = COLUMN_FLAGS.find((flag) => flags[flag] !== undefined);
  if (misplaced) {
    fail(
      "INVALID_OPTION",
      `${source.name} reads as ${name}, which has no columns: leave out --${misplaced}, or give --format`,
    );
  }
  if (saved && tableSourceOf(saved)) {
    fail(
      "MODEL_MISMATCH",
      `${source.name} reads as ${name}, but the model learned from columns: give it the same`,
    );
  }
  note(`${source.name}: ${name}`);
  const reader = format === "vw" ? new VwReader() : new LibsvmReader();
  return { format, reader, rows: (pass) => readRows(source, pass) };
}
