import { fail } from "../../../../src/errors.js";
import { arePlain, Census, classOf } from "../../../../src/formats/classes.js";
import type { Label } from "../../../../src/models/labels.js";
import { encodeText } from "../../../../src/structures/utf8.js";
import { dfls, ifkda, isbPls, rap, roofs } from "../../../entries/index.js";
import { note } from "../../system/terminal.js";
import { modelOptionsOf, type TrainFlags } from "../common/flags.js";
import type { DenseExample, DenseInput } from "./examples.js";
import type { Dense } from "./tasks.js";

// The shape comes from the file. Sizes that the file leaves open follow --budget where there is
// one, and otherwise leave a little room for a later --resume.

const SPARE_CLASSES = 4;
const SPARE_FEATURES = 8;
const ROWS_PER_SELECTED_FEATURE = 4;
const NAME_BYTES_MIN = 24;

function classesIn(head: DenseExample[], flags: TrainFlags): Label[] {
  if (flags.classes) return flags.classes.map(classOf);
  const census = new Census();
  for (const { labels } of head) census.add(labels[0] || undefined);
  return census.classes().map(({ label }) => label);
}

/** Two classes make it logistic, unless the flags say otherwise. */
function lossOptions(input: DenseInput, head: DenseExample[], flags: TrainFlags): object {
  const classes = classesIn(head, flags);
  const isBinary = !flags.regression && (classes.length === 2 || flags.classes);
  const loss = flags.set?.loss ?? (isBinary ? "logistic" : "squared");
  if (loss !== "logistic") return { source: input.facts };
  const isPlain = arePlain(classes) && !(flags.classes && classes[0] === 1);
  if (!isPlain && classes.length !== 2) {
    fail("AMBIGUOUS_INPUT", "the logistic loss needs two classes: name them with --classes");
  }
  note(`  loss: logistic${isPlain ? "" : `, with ${classes[1]} as the positive class`}`);
  return { loss, source: { ...input.facts, classes: isPlain ? undefined : classes } };
}

function classOptions(head: DenseExample[], flags: TrainFlags): object {
  if (flags.regression) fail("UNSUPPORTED", "ifkda predicts classes: leave out --regression");
  const classes = classesIn(head, flags);
  const given = flags.classesMax ?? (flags.set?.classesMax as number | undefined);
  if (given === undefined && flags.budget !== undefined) return {};
  const classesMax = given ?? classes.length + SPARE_CLASSES;
  const longest = classes.reduce<number>(
    (most, label) => Math.max(most, encodeText(JSON.stringify(label)).length + 1),
    0,
  );
  return { classesMax, labelBytes: longest > 16 ? 2 + longest * classesMax : undefined };
}

function columnOptions(
  { names }: DenseInput,
  head: DenseExample[],
  flags: TrainFlags,
  features: number,
) {
  const longest = names.reduce((most, name) => Math.max(most, encodeText(name).length), 0);
  return {
    rows: Math.max(2, head.length),
    features: flags.budget === undefined ? features : undefined,
    columnNameBytes: Math.max(NAME_BYTES_MIN, longest),
  };
}

/** `head` is the start of the file, or all of it for a method that keeps the rows. */
export function createModel(input: DenseInput, head: DenseExample[], flags: TrainFlags): Dense {
  const { names: columns, facts: source } = input;
  const given = modelOptionsOf(flags);
  const outputs = [source.label].flat().length;
  if (flags.method === "isb-pls") return isbPls({ columns, source, outputs, ...given });
  if (outputs > 1) fail("UNSUPPORTED", `${flags.method} predicts one column: try isb-pls`);
  if (flags.method === "rap") return rap({ columns, ...lossOptions(input, head, flags), ...given });
  if (flags.method === "ifkda") {
    return ifkda({ columns, source, ...classOptions(head, flags), ...given });
  }
  if (flags.method === "dfls") {
    const shape = columnOptions(input, head, flags, columns.length + SPARE_FEATURES);
    return dfls({ ...shape, ...lossOptions(input, head, flags), ...given });
  }
  const features = Math.min(columns.length, Math.ceil(head.length / ROWS_PER_SELECTED_FEATURE));
  return roofs({ ...columnOptions(input, head, flags, features), source, ...given });
}
