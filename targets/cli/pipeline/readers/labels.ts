import { fail, show } from "../../../../src/errors.js";
import {
  arePlain,
  Census,
  CLASSES_FOUND_MAX,
  classOf,
  type FoundClass,
  type LabelRules,
  labelKey,
} from "../../../../src/formats/classes.js";
import { listNames } from "../../../../src/formats/columns.js";
import { attempt } from "../../../../src/formats/rows.js";
import { note } from "../../system/terminal.js";
import { sampleOf } from "../rows/split.js";
import type { Access } from "../text/input-file.js";
import type { OpenReader } from "./open.js";
import type { InputOptions } from "./options.js";

/** Among this many rows, a class with one example is likelier a mistake. */
const LONE_CLASS_ROWS = 20;

export async function sampleLabels({ reader, rows }: OpenReader, access: Access): Promise<Census> {
  const census = new Census();
  for (const { text } of await sampleOf(rows(access)))
    census.add(attempt(() => reader.labelOf(text)));
  return census;
}

/** Looks through the whole file, unless its start shows two classes well mixed. */
async function countLabels(open: OpenReader): Promise<Census> {
  const first = await sampleLabels(open, "look");
  if (first.size > CLASSES_FOUND_MAX || (first.size === 2 && first.isMixed())) return first;
  const census = new Census();
  for await (const rows of open.rows("look")) {
    for (const { text } of rows) census.add(attempt(() => open.reader.labelOf(text)));
    if (census.size > CLASSES_FOUND_MAX) break;
  }
  return census;
}

function requireClasses(name: string, found: FoundClass[]): void {
  const labels = found.map(({ label }) => label);
  const fraction = labels.find((label) => typeof label === "number" && label % 1 !== 0);
  if (labels.length > CLASSES_FOUND_MAX || (labels.length > 2 && fraction !== undefined)) {
    const cause = fraction ? `hold ${fraction}` : `have more than ${CLASSES_FOUND_MAX} values`;
    fail(
      "AMBIGUOUS_INPUT",
      `${name}: the labels ${cause}: give --regression for a quantity, --classes-max for classes, or another --label`,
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
  for (const { label, count, otherSpellings } of found) {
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

function declaredRules({ regression = false, classes, classesMax }: InputOptions): LabelRules {
  const labels = classes?.map(classOf);
  const isPlain = labels?.length === 2 && arePlain(labels) && labelKey(labels[1]) === 1;
  if (isPlain && classesMax === undefined) return { regression };
  return { regression, classes: labels, classesMax };
}

/** The classes of a new model: those that the options declare, or else those of the file. */
export async function findLabels(
  name: string,
  open: OpenReader,
  options: InputOptions,
): Promise<LabelRules> {
  const isDeclared = options.regression || options.classes || options.classesMax !== undefined;
  const census = await (isDeclared ? sampleLabels(open, "glance") : countLabels(open));
  const found = census.classes();
  if (!isDeclared) requireClasses(name, found);
  if (!isDeclared && found.length > 0) describeClasses(found, census.rows);
  const isOneRun = census.size === 1 && census.rows >= LONE_CLASS_ROWS;
  if (!options.shuffle && (census.isSorted() || isOneRun)) {
    const what = isOneRun ? `starts with ${census.rows} rows of one label` : "is sorted by label";
    note(`warning: ${name} ${what}, which makes a poor model and a false error: give --shuffle`);
  }
  if (isDeclared) return declaredRules(options);
  const classes = found.map(({ label }) => label);
  return arePlain(classes) ? { regression: false } : { regression: false, classes };
}
