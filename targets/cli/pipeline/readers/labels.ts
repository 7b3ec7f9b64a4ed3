import { fail, show } from "../../../../src/errors.js";
import {
  arePlain,
  Census,
  classOf,
  FEW_CLASSES_MAX,
  type FoundClass,
  type LabelRules,
  labelKey,
} from "../../../../src/formats/classes.js";
import { listNames } from "../../../../src/formats/columns.js";
import { attempt } from "../../../../src/formats/rows.js";
import { BYTES_PER_UNSEEN_CLASS, CLASSES_MAX } from "../../../../src/memory/layout.js";
import type { Label } from "../../../../src/models/labels.js";
import { note } from "../../system/terminal.js";
import { sampleOf } from "../rows/split.js";
import type { Stretch } from "../rows/stretch.js";
import type { Access } from "../text/input-file.js";
import type { InputOptions } from "./options.js";
import type { OpenReader, ReaderRequest } from "./request.js";
import { labelStretches } from "./stretches.js";

/** Among this many rows, a class with one example is likelier a mistake. */
const LONE_CLASS_ROWS = 20;
const CLASS_NOTES_MAX = 6;
/** Whole numbers with more values than this could as well be a quantity. */
const PLAINLY_CLASSES_MAX = 12;
/** Names yet to come may be this much longer than those seen. */
const NAME_ROOM_FACTOR = 1.5;

export async function sampleLabels({ reader, rows }: OpenReader, access: Access): Promise<Census> {
  const census = new Census();
  for (const { text } of await sampleOf(rows(access)))
    census.add(attempt(() => reader.labelOf(text)));
  return census;
}

function countStretch(census: Census, stretch: Stretch, { reader }: OpenReader): void {
  if (Array.isArray(stretch)) {
    for (const { text } of stretch) census.add(attempt(() => reader.labelOf(text)));
  } else {
    for (let i = stretch.first; i < stretch.end; i++) census.add(attempt(() => stretch.labelOf(i)));
  }
}

/** Looks through the whole file, unless its start shows two classes well mixed. */
async function countLabels(request: ReaderRequest, open: OpenReader): Promise<Census> {
  const first = await sampleLabels(open, "look");
  if (first.size > CLASSES_MAX || (first.size === 2 && first.isMixed())) return first;
  const census = new Census();
  for await (const stretches of labelStretches(request, open)) {
    for (const stretch of stretches) countStretch(census, stretch, open);
    if (census.size > CLASSES_MAX) break;
  }
  return census;
}

function areNumbers(labels: Label[]): labels is number[] {
  return labels.every((label) => typeof label === "number");
}

/** Why the labels are more likely something else than classes, if they are. */
function objectionTo(labels: Label[], rows: number): string | undefined {
  const fraction = labels.find((label) => typeof label === "number" && label % 1 !== 0);
  if (labels.length > 2 && fraction !== undefined) return `hold ${fraction}`;
  if (labels.length <= FEW_CLASSES_MAX) return undefined;
  if (labels.length > rows / 2) return `have ${labels.length} values in ${rows} rows`;
  if (!areNumbers(labels)) return undefined;
  const areNumbered = [0, 1].some((first) => labels.every((label, i) => label === first + i));
  return areNumbered ? undefined : `are ${labels.length} different numbers`;
}

function requireClasses(name: string, found: FoundClass[], rows: number): void {
  const labels = found.map(({ label }) => label);
  const numbers = labels.filter((label) => typeof label === "number").length;
  const asQuantity = 2 * numbers > labels.length ? "--regression for a quantity, " : "";
  if (labels.length > CLASSES_MAX) {
    fail(
      "AMBIGUOUS_INPUT",
      `${name}: the labels have more values than the limit of ${CLASSES_MAX} classes: give ${asQuantity}another --label, or fewer classes`,
    );
  }
  const objection = objectionTo(labels, rows);
  if (objection) {
    fail(
      "AMBIGUOUS_INPUT",
      `${name}: the labels ${objection}: give ${asQuantity}--classes-max ${labels.length} for classes, or another --label`,
    );
  }
  if (labels.length === 1 && !arePlain(labels)) {
    fail(
      "AMBIGUOUS_INPUT",
      `${name}: the only label found is ${show(labels[0])}: list them all with --classes, or give another --label`,
    );
  }
}

function describeClasses(found: FoundClass[], rows: number): void {
  const positive = found.length === 2 ? ` (${show(found[1].label)} is positive)` : "";
  note(`  classes: ${listNames(found.map(({ label }) => String(label)))}${positive}`);
  const notable = found.filter(
    ({ count, otherSpellings }) => count === 1 || otherSpellings.length > 0,
  );
  for (const { label, count, otherSpellings } of notable.slice(0, CLASS_NOTES_MAX)) {
    if (otherSpellings.length > 0) {
      const others = otherSpellings.slice(0, 5).map(show).join(", ");
      note(`  read as ${show(label)}: ${others} (--classes keeps them apart)`);
    }
    if (count === 1 && rows >= LONE_CLASS_ROWS && found.length > 2) {
      note(
        `warning: only one row has the label ${show(label)}; if it is a mistake, give --classes`,
      );
    }
  }
}

/** Room for the names of `unseen` classes like those found, if those alone outgrow the usual room. */
function labelBytesFor(unseen: number, found: Label[]): number | undefined {
  const bytes = Buffer.byteLength(JSON.stringify(found));
  if (!(found.length > 0 && found.length <= unseen && bytes > BYTES_PER_UNSEEN_CLASS * unseen))
    return undefined;
  return Math.ceil((NAME_ROOM_FACTOR * bytes * unseen) / found.length);
}

function declaredRules(options: InputOptions, found: Label[]): LabelRules {
  const { regression = false, classes, classesMax } = options;
  const labels = classes?.map(classOf);
  const isPlain = labels?.length === 2 && arePlain(labels) && labelKey(labels[1]) === 1;
  if (isPlain && classesMax === undefined) return { regression };
  const labelBytes = labelBytesFor((classesMax ?? 0) - (labels?.length ?? 0), found);
  return { regression, classes: labels, classesMax, labelBytes };
}

/** Whether the file comes in long runs of one label, of which it warns. */
function checkOrder({ file, options }: ReaderRequest, census: Census): boolean {
  const isOneRun = census.size === 1 && census.rows >= LONE_CLASS_ROWS;
  if (options.shuffle || !(census.isSorted() || isOneRun)) return false;
  const what = isOneRun ? `starts with ${census.rows} rows of one label` : "is sorted by label";
  note(`warning: ${file.name} ${what}, which makes a poor model and a false error: give --shuffle`);
  return !isOneRun;
}

/** The classes of a new model: those that the options declare, or else those of the file. */
export async function findLabels(
  request: ReaderRequest,
  open: OpenReader,
): Promise<LabelRules & { isSorted: boolean }> {
  const { file, options } = request;
  const isDeclared = options.regression || options.classes || options.classesMax !== undefined;
  const census = await (isDeclared ? sampleLabels(open, "glance") : countLabels(request, open));
  const found = census.classes();
  const classes = found.map(({ label }) => label);
  if (isDeclared)
    return { ...declaredRules(options, classes), isSorted: checkOrder(request, census) };
  requireClasses(file.name, found, census.rows);
  if (found.length > 0) describeClasses(found, census.rows);
  if (classes.length > PLAINLY_CLASSES_MAX && areNumbers(classes)) {
    const text = `the label's ${classes.length} classes are all numbers: for a quantity, try --regression`;
    request.raise({ level: "likely", text });
  }
  const isSorted = checkOrder(request, census);
  return { regression: false, ...(!arePlain(classes) && { classes }), isSorted };
}
