import { fail } from "../../../src/errors.js";
import { LabelReader, type LabelRules } from "../../../src/formats/classes.js";
import type { Doubt, KnownFeature } from "../../../src/formats/doubts.js";
import { attempt } from "../../../src/formats/rows.js";
import { Classifier } from "../../../src/models/classifier.js";
import type { Label } from "../../../src/models/labels.js";
import type { Regressor } from "../../../src/models/regressor.js";
import { note } from "../system/terminal.js";
import { formatForModel, formatOf } from "./readers/dialect.js";
import { findLabels, sampleLabels } from "./readers/labels.js";
import { OPENERS } from "./readers/open.js";
import type { InputOptions } from "./readers/options.js";
import type { ReaderRequest, SavedInput } from "./readers/request.js";
import { exampleStretches } from "./readers/stretches.js";
import { BadRows } from "./rows/bad-rows.js";
import { Batcher, type FileBatch } from "./rows/batcher.js";
import { batchesOf } from "./rows/batches.js";
import { inputFileOf } from "./text/input-file.js";

/** The most features of a model that a file's categories are compared with. */
const KNOWN_FEATURES_MAX = 2000;

/** How an existing model reads files. */
export interface Trained extends LabelRules, SavedInput {}

export interface ModelNeeds {
  trained?: Trained;
  /** "predict" needs no labels, and keeps up with a pipe that pauses. */
  purpose?: "learn" | "test" | "predict";
}

export interface Examples {
  name: string;
  hasColumns: boolean;
  regression: boolean;
  /** False for a pipe, whose batches can be had once. */
  rereadable: boolean;
  skippedRows: number;
  /** What a user might not expect of how the file is read. More may come with its batches. */
  doubts: Doubt[];
  /** Whether it comes in long runs of one label. Known only for a new model. */
  isSorted: boolean;
  /** What a new model needs to be told. */
  modelOptions: Partial<Omit<Trained, "regression" | "knownFeatures">> & { names?: true };
  /** The labels of the first rows, as the file has them. */
  firstLabels(): Promise<Label[]>;
  batches(): AsyncGenerator<FileBatch>;
  /** What each example has in the column of `--by`, or `undefined` where that is empty. */
  peopleOf(batch: FileBatch): unknown[];
}

/** None for a method that hashes them away. */
function featuresOf(model: Classifier | Regressor): KnownFeature[] {
  return attempt(() => model.top(KNOWN_FEATURES_MAX)) ?? [];
}

export function trainedAs(model: Classifier | Regressor): Trained {
  const source = model.base?.source ?? model.source;
  const input = { fields: model.fields, source, knownFeatures: () => featuresOf(model) };
  if (!(model instanceof Classifier)) return { regression: true, ...input };
  if (!model.store.parts.labels) return { regression: false, ...input };
  const classesMax = Math.max(2, model.outputs);
  return { regression: false, classes: model.classes, classesMax, ...input };
}

function raiser(doubts: Doubt[]): ReaderRequest["raise"] {
  return (doubt) => {
    doubts.push(doubt);
    if (doubt.level !== "hunch") note(`  note: ${doubt.text}`);
  };
}

/** Opens a file of any format, and says on standard error how it will be read. */
export async function openExamples(
  path: string,
  options: InputOptions,
  { trained, purpose = "learn" }: ModelNeeds = {},
): Promise<Examples> {
  const file = inputFileOf(path, options);
  const needsLabels = purpose !== "predict";
  const access = needsLabels ? "look" : "glance";
  const detected = await (trained
    ? formatForModel(file, options, access, trained)
    : formatOf(file, options, access));
  if (!detected && needsLabels) fail("MALFORMED_INPUT", `${file.name} is empty: give it examples`);
  const regression = trained?.regression ?? options.regression ?? false;
  const doubts: Doubt[] = [];
  const raise = raiser(doubts);
  const request = {
    file,
    options,
    access,
    saved: trained,
    needsLabels,
    regression,
    raise,
  } as const;
  const open = await OPENERS[detected ?? "libsvm"](
    detected ? request : { ...request, options: {}, saved: undefined },
  );
  const rules = trained ? { ...trained, isSorted: false } : await findLabels(request, open);
  const { classes, classesMax, labelBytes, isSorted } = rules;
  const examples: Examples = {
    name: file.name,
    hasColumns: open.columns !== undefined,
    regression,
    rereadable: file.sizeBytes !== undefined,
    skippedRows: 0,
    doubts,
    isSorted,
    modelOptions: {
      ...(classes && { classes }),
      ...(classesMax !== undefined && { classesMax }),
      ...(labelBytes !== undefined && { labelBytes }),
      ...(open.source !== undefined && { source: open.source }),
      ...(open.reader.namesOf && { names: true }),
      ...open.columns,
    },
    firstLabels: async () => (await sampleLabels(open, access)).classes().map(({ label }) => label),
    peopleOf: ({ lines, textOf }) =>
      lines.map((_, i) => textOf && open.personReader?.labelOf(textOf(i))),
    async *batches() {
      const badRows = new BadRows(file);
      const labels = new LabelReader(rules, examples.hasColumns && !trained);
      const readLabel = (spelling: unknown): Label => needsLabels && labels.read(spelling);
      const batcher = new Batcher(open.reader, readLabel, badRows);
      yield* batchesOf(exampleStretches(request, open), batcher, !needsLabels);
      examples.skippedRows = badRows.count;
      badRows.report();
    },
  };
  return examples;
}
