import { tableSetup } from "../../../../runtime/line-setup.js";
import { isMissing } from "../../../../src/features/cells.js";
import { chosenKinds } from "../../../../src/formats/columns.js";
import { TableSplitter } from "../../../../src/formats/delimited.js";
import { cellsOf, type Dialect } from "../../../../src/formats/dialect.js";
import { attempt } from "../../../../src/formats/rows.js";
import { saveColumns, tableSourceOf } from "../../../../src/formats/saved-columns.js";
import { TableReader } from "../../../../src/formats/table.js";
import type { InputFile } from "../text/input-file.js";
import { dataRows, describeDialect, dialectOf, linesAboveData } from "./dialect.js";
import { LATE_VALUES, lookAhead } from "./look-ahead.js";
import { choosePlan } from "./plan.js";
import type { OpenReader, ReaderRequest } from "./request.js";

/** Gives the columns that are empty in the sample some values from further on. */
async function fillLateColumns(file: InputFile, dialect: Dialect): Promise<void> {
  const { columns } = dialect;
  let late = [...columns.keys()].filter((i) => columns[i].values.length === 0 && !columns[i].spare);
  if (late.length === 0) return;
  const empty = late.map((i) => columns[i]);
  const isWhole = await lookAhead(dataRows(file, dialect, "look"), ({ text }) => {
    const cells = attempt(() => cellsOf(dialect, text)) ?? [];
    for (const i of late) if (!isMissing(cells[i] ?? "")) columns[i].values.push(cells[i]);
    late = late.filter((i) => columns[i].values.length < LATE_VALUES);
    return late.length === 0;
  });
  for (const column of empty) column.isLate = !isWhole || column.values.length > 0;
}

export async function openDelimited(request: ReaderRequest): Promise<OpenReader> {
  const { file, options, saved, needsLabels } = request;
  const known = saved && tableSourceOf(saved);
  const dialect = await dialectOf(file, options, request.access, {
    names: Object.keys(saved?.fields ?? {}),
    headerIfUnclear: known && known.width === undefined,
  });
  if (!saved) await fillLateColumns(file, dialect);
  const naming = dialect.header ? "header" : "positions";
  const plan = choosePlan(request, dialect.columns, naming, describeDialect(dialect));
  const columns = saveColumns(dialect.columns, plan, naming);
  // An empty column that the user has spoken of is free to fill up later.
  for (const index of chosenKinds(plan.names, options).keys()) {
    dialect.columns[index].spare &&= "unwanted";
  }
  const reader = new TableReader(dialect, plan, request.regression && needsLabels);
  const setup = tableSetup(reader);
  // A row of empty cells teaches nothing, but it is owed its answer.
  const keepsEmptyRows = !needsLabels;
  const splitter = (): TableSplitter => new TableSplitter(dialect.delimiter, keepsEmptyRows);
  const personPlan = { ...plan, label: plan.person ?? -1, weight: -1 };
  return {
    reader,
    rows: (access) => dataRows(file, dialect, access, keepsEmptyRows),
    kernel: setup && { setup, cells: reader, splitter, skipLines: linesAboveData(file, dialect) },
    columns,
    personReader: new TableReader(dialect, personPlan, false),
  };
}
