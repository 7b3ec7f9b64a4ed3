import { fail } from "../../../../src/errors.js";
import {
  ArffHeader,
  ArffReader,
  type Attribute,
  parseArffRow,
} from "../../../../src/formats/arff.js";
import { type Dialect, valuesOf } from "../../../../src/formats/dialect.js";
import { attempt, type FileRow } from "../../../../src/formats/rows.js";
import { saveColumns } from "../../../../src/formats/saved-columns.js";
import { within } from "../../system/failures.js";
import { readRows, sampleOf } from "../rows/split.js";
import type { Access } from "../text/input-file.js";
import { choosePlan } from "./plan.js";
import type { OpenReader, ReaderRequest } from "./request.js";

/** The header tells most kinds, so few cells need a look. */
const SAMPLE_CELLS = 50_000;
const SAMPLE_ROWS_MIN = 20;

async function readHeader({ file, access }: ReaderRequest) {
  const header = new ArffHeader();
  for await (const rows of readRows(file, access)) {
    for (const { text, line } of rows) {
      within(`${file.name}:${line}`, () => header.add(text));
      if (header.isComplete) return { attributes: header.attributes, lines: line };
    }
  }
  return fail("MALFORMED_INPUT", `${file.name} has no @data line: put one above its rows`);
}

function dialectOf(attributes: Attribute[], sample: FileRow[], skipLines: number): Dialect {
  const rows = sample.map(({ text }) => attempt(() => parseArffRow(text, attributes))?.cells ?? []);
  return {
    delimiter: ",",
    decimal: "point",
    header: attributes.map(({ name }) => name),
    titleRows: 0,
    skipLines,
    columns: attributes.map(({ name, kind }, i) => ({
      name,
      declared: kind,
      values: valuesOf(rows, i),
    })),
  };
}

export async function openArff(request: ReaderRequest): Promise<OpenReader> {
  const { attributes, lines } = await readHeader(request);
  const rows = (access: Access): AsyncGenerator<FileRow[]> =>
    readRows(request.file, access, undefined, lines);
  const sampleRows = Math.max(SAMPLE_ROWS_MIN, Math.floor(SAMPLE_CELLS / attributes.length));
  const dialect = dialectOf(attributes, await sampleOf(rows(request.access), sampleRows), lines);
  const chosen = choosePlan(request, dialect.columns, "header", "ARFF");
  const declared = [...(attributes[chosen.label]?.values ?? [])].filter(
    (value) => value !== "" && value !== "?",
  );
  const plan = { ...chosen, namedClasses: new Set(declared) };
  const personPlan = { ...plan, label: plan.person ?? -1, weight: -1 };
  return {
    reader: new ArffReader(attributes, dialect, plan, request.regression && request.needsLabels),
    rows,
    columns: saveColumns(dialect.columns, plan, "header"),
    personReader: new ArffReader(attributes, dialect, personPlan, false),
  };
}
