import { fail } from "../../../src/errors.js";
import { Batcher, type FileBatch } from "../../../src/formats/batches.js";
import { LabelReader, type LabelRules } from "../../../src/formats/classes.js";
import { DETECTION_LINES, detectFormat } from "../../../src/formats/detect.js";
import type { Format } from "../../../src/formats/names.js";
import type { Row, RowReader } from "../../../src/formats/rows.js";
import type { SavedColumns } from "../../../src/formats/saved-columns.js";
import { Classifier } from "../../../src/models/classifier.js";
import type { Label } from "../../../src/models/labels.js";
import type { Regressor } from "../../../src/models/regressor.js";
import { within } from "../system/failures.js";
import { libsvmBatches } from "./blocks/batches.js";
import { findLabels, sampleLabels } from "./readers/labels.js";
import { openReader } from "./readers/open.js";
import type { InputOptions } from "./readers/options.js";
import { BadRows, readRows, sampleOf } from "./rows/read.js";
import { inChosenOrder } from "./rows/shuffle.js";
import { type Pass, type Source, sourceOf } from "./text/source.js";

export type { FileBatch };

/** How an existing model reads files. */
export interface Trained extends LabelRules, SavedColumns {}

export interface Reading {
  trained?: Trained;
  /** "predict" needs no labels, and keeps up with a pipe that pauses. */
  purpose?: "learn" | "test" | "predict";
}

export interface Examples {
  name: string;
  format: Format;
  regression: boolean;
  /** False for a pipe, whose batches can be had once. */
  rereadable: boolean;
  skippedRows: number;
  /** What a new model needs to be told. */
  options: Partial<SavedColumns> & {
    classes?: readonly Label[];
    classesMax?: number;
    names?: true;
  };
  /** The labels of the first rows, as the file has them. */
  firstLabels(): Promise<Label[]>;
  batches(): AsyncGenerator<FileBatch>;
}

export function trainedAs(model: Classifier | Regressor): Trained {
  const { fields } = model;
  const source = (model as Classifier).base?.source ?? model.source;
  if (!(model instanceof Classifier)) return { regression: true, fields, source };
  if (!model.store.parts.labels) return { regression: false, fields, source };
  const classesMax = Math.max(2, model.outputs);
  return { regression: false, classes: model.classes, classesMax, fields, source };
}

/** `undefined` for a file with nothing in it. */
async function detect(
  source: Source,
  flags: InputOptions,
  pass: Pass,
): Promise<Format | undefined> {
  const lines = await sampleOf(readRows(source, pass), DETECTION_LINES);
  if (lines.length === 0) return undefined;
  if (flags.format || flags.delimiter) return flags.format ?? "csv";
  return within(source.name, () => detectFormat(source.path, lines));
}

/** "csv" stands for any table. A pipe can still be read afterwards. */
export async function formatOf(path: string, flags: InputOptions): Promise<Format> {
  return (await detect(sourceOf(path, flags), flags, "glance")) ?? "libsvm";
}

async function* rowBatches(
  rows: AsyncIterable<Row[]>,
  reader: RowReader,
  readLabel: (spelling: unknown) => Label,
  badRows: BadRows,
  isEager: boolean,
): AsyncGenerator<FileBatch> {
  const batcher = new Batcher(reader, readLabel);
  for await (const some of rows) {
    for (let next = 0; next < some.length; ) {
      next = fill(batcher, some, next, badRows);
      if (batcher.isFull || (isEager && batcher.count > 0)) yield batcher.take();
    }
  }
  if (batcher.count > 0) yield batcher.take();
}

/** Returns the index of the first row that did not fit. */
function fill(batcher: Batcher, rows: Row[], first: number, badRows: BadRows): number {
  let next = first;
  for (; next < rows.length && !batcher.isFull; next++) {
    try {
      batcher.add(rows[next]);
    } catch (error) {
      badRows.reject(rows[next].line, error);
    }
  }
  return next;
}

/** Opens a file of any format, and says on standard error how it will be read. */
export async function openExamples(
  path: string,
  flags: InputOptions,
  { trained, purpose = "learn" }: Reading = {},
): Promise<Examples> {
  const source = sourceOf(path, flags);
  const needsLabels = purpose !== "predict";
  const pass = needsLabels ? "look" : "glance";
  const detected = await detect(source, flags, pass);
  if (!detected && needsLabels)
    fail("MALFORMED_INPUT", `${source.name} is empty: give it examples`);
  const regression = trained?.regression ?? flags.regression ?? false;
  const request = { source, flags, pass, saved: trained, needsLabels, regression } as const;
  const open = await openReader(
    detected ?? "libsvm",
    detected ? request : { ...request, flags: {}, saved: undefined },
  );
  const rules = trained ?? (await findLabels(source.name, open, flags));
  const { classes, classesMax } = rules;
  const examples: Examples = {
    name: source.name,
    format: open.format,
    regression,
    rereadable: source.sizeBytes !== undefined,
    skippedRows: 0,
    options: {
      ...(classes && { classes }),
      ...(classesMax !== undefined && { classesMax }),
      ...(open.reader.namesOf && { names: true }),
      ...open.columns,
    },
    firstLabels: async () => (await sampleLabels(open, pass)).classes().map(({ label }) => label),
    async *batches() {
      const badRows = new BadRows(source);
      const labels = new LabelReader(rules);
      const readLabel = (spelling: unknown): Label => needsLabels && labels.read(spelling);
      const mayUseKernel = open.format === "libsvm" && flags.engine !== "js" && !flags.shuffle;
      const rows = inChosenOrder(open.rows("read"), flags);
      yield* (mayUseKernel && libsvmBatches(source, readLabel, badRows)) ||
        rowBatches(rows, open.reader, readLabel, badRows, !needsLabels);
      examples.skippedRows = badRows.count;
      badRows.report();
    },
  };
  return examples;
}
