import { fail, show } from "../errors.js";
import { decimalOf } from "../features/cells.js";
import { CLASSES_MAX } from "../memory/layout.js";
import type { Label } from "../models/labels.js";
import { LONG_WHOLE_NUMBER } from "./numbers.js";

/** Numbers with more values than this are likelier a quantity than classes. */
export const FEW_CLASSES_MAX = 64;
const SPELLINGS_MAX = 16384;
const TARGET_MAX = 1e100;

type Key = string | number;

/** What spellings of one label share: "Spam ", "spam." and "spam"; "+1", "1.0" and "true". */
export function labelKey(label: unknown): Key {
  if (typeof label === "number") return label + 0;
  const text = typeof label === "object" ? show(label) : String(label);
  const lower = text.trim().normalize("NFKC").toLowerCase();
  const bare = lower.length > 1 ? lower.replace(/\.$/, "") : lower;
  if (bare === "true" || bare === "false") return bare === "true" ? 1 : 0;
  if (LONG_WHOLE_NUMBER.test(bare)) return bare;
  const number = decimalOf(bare.replace(/,0{1,2}$/, "").replace("−", "-"));
  return Number.isFinite(number) ? number + 0 : bare;
}

/** A number if it is written as one. */
export function classOf(spelling: unknown): Label {
  const key = labelKey(spelling);
  return typeof key === "number" && /\d/.test(String(spelling)) ? key : (spelling as Label);
}

/** Whether they are 1 and 0, or 1 and -1, which a model needs no names for. */
export function arePlain(classes: readonly Label[]): boolean {
  const others = classes.map(labelKey).filter((key) => key !== 1);
  return others.length === 0 || (others.length === 1 && (others[0] === 0 || others[0] === -1));
}

/** JSON can hold an object, or a number too large to be one. */
function isUsable(label: unknown): boolean {
  return typeof label === "number" ? Number.isFinite(label) : typeof label !== "object";
}

function compareKeys(a: Key, b: Key): number {
  if (typeof a !== typeof b) return typeof a === "number" ? -1 : 1;
  return a < b ? -1 : 1;
}

export interface FoundClass {
  /** Its commonest spelling. */
  label: Label;
  count: number;
  otherSpellings: Label[];
}

/** Counts the labels of a file, to find its classes and whether it is sorted by them. */
export class Census {
  rows = 0;
  private readonly spellings = new Map<unknown, { key: Key; count: number }>();
  private readonly keys = new Set<Key>();
  private previous: Key | undefined;
  private rises = 0;
  private falls = 0;

  add(label: unknown): void {
    if (label === undefined || !isUsable(label)) return;
    const spelling = this.spellings.get(label) ?? { key: labelKey(label), count: 0 };
    if (spelling.count++ === 0 && this.spellings.size < SPELLINGS_MAX) {
      this.spellings.set(label, spelling);
      this.keys.add(spelling.key);
    }
    if (this.previous !== undefined && this.previous !== spelling.key) {
      if (compareKeys(this.previous, spelling.key) < 0) this.rises++;
      else this.falls++;
    }
    this.previous = spelling.key;
    this.rows++;
  }

  get size(): number {
    return this.keys.size;
  }

  /** Numbers in ascending order, then words in the order of their code units. */
  classes(): FoundClass[] {
    const found = new Map<Key, FoundClass>();
    const commonestFirst = [...this.spellings].sort((a, b) => b[1].count - a[1].count);
    for (const [spelling, { key, count }] of commonestFirst) {
      const label = classOf(spelling);
      const known = found.get(key) ?? { label, count: 0, otherSpellings: [] };
      if (label !== known.label) known.otherSpellings.push(label);
      known.count += count;
      found.set(key, known);
    }
    return [...found].sort((a, b) => compareKeys(a[0], b[0])).map(([, each]) => each);
  }

  /** Whether the label changes often enough for a class that is yet to come to be unlikely. */
  isMixed(): boolean {
    return this.rises >= 10 && !this.isSorted();
  }

  /** Whether the label changes far less often than in a random order, or only one way. */
  isSorted(): boolean {
    const changes = this.rises + this.falls;
    const repeats = this.classes().reduce((sum, { count }) => sum + count * count, 0) / this.rows;
    const expected = this.rows - repeats;
    const isOneWay = this.rises === 0 || this.falls === 0;
    // Labels that never repeat also come in one run each.
    const isGrouped = changes < this.size && changes < expected * 0.75;
    return expected >= 5 && (isOneWay || isGrouped || changes < expected / 20);
  }
}

/** What labels must be. No `classes` means true and false, written as a file likes. */
export interface LabelRules {
  regression: boolean;
  classes?: readonly Label[];
  classesMax?: number;
  /** Room for the names of classes yet to appear, if the usual room is too little. */
  labelBytes?: number;
}

/** Turns labels as a file spells them into the labels of a model. */
export class LabelReader {
  private readonly rules: LabelRules;
  private readonly hasColumns: boolean;
  private readonly bySpelling = new Map<unknown, Label>();
  private readonly byKey = new Map<Key, Label>();

  /** Only in a column can a label be spelled as a missing value. */
  constructor(rules: LabelRules, hasColumns = false) {
    this.hasColumns = hasColumns && !rules.regression;
    this.rules = rules;
    for (const label of rules.classes ?? []) {
      if (!this.byKey.has(labelKey(label))) this.byKey.set(labelKey(label), label);
      this.bySpelling.set(String(label), label).set(label, label);
    }
  }

  read(spelling: unknown): Label {
    const known = this.bySpelling.get(spelling);
    if (known !== undefined) return known;
    if (spelling === undefined) {
      const named = this.hasColumns
        ? ". If a class is called NA or the like, list all with --classes"
        : "";
      fail("INVALID_LABEL", `the row has no label: give it one, or give --skip-bad-rows${named}`);
    }
    if (!isUsable(spelling)) {
      fail("INVALID_LABEL", `the label is ${show(spelling)}: give a string, number or boolean`);
    }
    const key = labelKey(spelling);
    // A long id is rounded as a target, and in a model that has the rounded number for a class.
    const rounded = typeof key === "string" && LONG_WHOLE_NUMBER.test(key) ? Number(key) : key;
    if (this.rules.regression) {
      if (typeof rounded === "number" && Math.abs(rounded) <= TARGET_MAX) return rounded;
      fail("INVALID_LABEL", `the target is ${show(spelling)}: give a number within ±1e100`);
    }
    const label = this.byKey.get(key) ?? this.byKey.get(rounded) ?? this.admit(key, spelling);
    this.byKey.set(key, label);
    if (this.bySpelling.size < SPELLINGS_MAX) this.bySpelling.set(spelling, label);
    return label;
  }

  private admit(key: Key, spelling: unknown): Label {
    const { classes, classesMax } = this.rules;
    if (this.byKey.size < (classesMax ?? 0)) return classOf(spelling);
    const isPlain = !classes && classesMax === undefined;
    if (isPlain && arePlain([...this.byKey.keys(), key])) return key === 1;
    if (this.byKey.size >= CLASSES_MAX) {
      fail(
        "LIMIT_EXCEEDED",
        `the label ${show(spelling)} is one more than the limit of ${CLASSES_MAX} classes: join rare classes, or give --skip-bad-rows`,
      );
    }
    const known = isPlain
      ? "1 and either 0 or -1"
      : [...this.byKey.values()].slice(0, 12).map(show).join(", ");
    return fail(
      "INVALID_LABEL",
      `the label ${show(spelling)} is none of the classes (${known}): correct it, or train with --classes or --classes-max to make room`,
    );
  }
}
