import { fail, show } from "../errors.js";
import { FIELD_KINDS, type FieldKind } from "../features/fields.js";
import { CLASSES_MAX } from "../memory/layout.js";
import { FEW_CLASSES_MAX, labelKey } from "./classes.js";
import { type Column, inferKind, isMostlyNumeric, numbersRows } from "./inference.js";

/** What the user said of the columns, each by its name or its position from 1. */
export interface ColumnChoices extends Partial<Record<FieldKind, string[]>> {
  label?: string;
  weight?: string;
  /** Says whose each row is, and is no feature. */
  by?: string;
  regression?: boolean;
}

/** What to do with each column. An index is -1 for what the file lacks. */
export interface ColumnPlan {
  names: string[];
  /** `undefined` for a JSON key whose values are read by their types. */
  kinds: (FieldKind | undefined)[];
  label: number;
  weight: number;
  /** The column that `by` names. */
  person?: number;
  /** Whether the kinds are a saved model's, which no flag can change. */
  isSaved?: boolean;
  /** Labels that are classes even if they are spelled as a missing value is. */
  namedClasses?: ReadonlySet<string>;
}

const LABEL_NAMES = ["label", "target", "class", "y", "labels", "outcome"];
const NAMES_SHOWN = 12;

export function isLabelName(name: string): boolean {
  return LABEL_NAMES.includes(name.toLowerCase());
}

export function listNames(names: string[]): string {
  const more = names.length - NAMES_SHOWN;
  const shown = names.slice(0, NAMES_SHOWN).map((name) => show(name).slice(1, -1));
  return shown.join(", ") + (more > 0 ? ` and ${more} more` : "");
}

/** A name wins over a position, and its exact spelling over another letter case. */
export function findColumn(names: string[], reference: string, flag: string): number {
  const lower = reference.toLowerCase();
  let index = names.indexOf(reference);
  if (index < 0) index = names.findIndex((name) => name.toLowerCase() === lower);
  if (index < 0 && /^\d+$/.test(reference)) index = Number(reference) - 1;
  if (index < 0 || index >= names.length) {
    fail(
      "INVALID_OPTION",
      `${flag} is ${show(reference)}: give a position from 1 to ${names.length}, or one of ${listNames(names)}`,
    );
  }
  return index;
}

/** The kinds that the user chose, by column. */
export function chosenKinds(names: string[], choices: ColumnChoices): Map<number, FieldKind> {
  const chosen = new Map<number, FieldKind>();
  for (const kind of FIELD_KINDS) {
    const references = choices[kind] ?? [];
    // A name that holds a comma arrives in pieces.
    const whole = names.find((name) => name.replace(/\s*,\s*/g, ",") === references.join());
    for (const reference of whole === undefined ? references : [whole]) {
      const index = findColumn(names, reference, `--${kind}`);
      if ((chosen.get(index) ?? kind) !== kind) {
        fail(
          "INVALID_OPTION",
          `${show(names[index])} is given to --${chosen.get(index)} and to --${kind}: choose one`,
        );
      }
      chosen.set(index, kind);
    }
  }
  return chosen;
}

function couldBeLabel({ values }: Column, regression?: boolean, most = FEW_CLASSES_MAX): boolean {
  if (regression) return isMostlyNumeric(values);
  if (values.some((value) => typeof value === "object")) return false;
  const keys = [...new Set([...new Set(values)].map(labelKey))];
  if (keys.length > 2 && keys.some((key) => typeof key === "number" && key % 1 !== 0)) return false;
  return keys.length > 0 && keys.length <= Math.min(most, Math.max(2, values.length / 2));
}

/**
 * A column that is named as labels are; failing that, the last or the first, if it could be. Many
 * classes and nested keys are the last resort.
 */
function guessLabel(columns: Column[], free: number[], regression: boolean | undefined): number {
  const outer = free.filter((index) => columns[index].parent === undefined);
  for (const name of LABEL_NAMES) {
    const named = outer.find((index) => columns[index].name.toLowerCase() === name);
    // Beside an x, a y is as likely to be a coordinate.
    if (named !== undefined && (name !== "y" || couldBeLabel(columns[named], regression))) {
      return named;
    }
  }
  const early = outer.filter((index) => !columns[index].isLate);
  const ends = [...early.slice(-1), ...early.slice(0, 1)];
  const hasManyClasses = (column: Column): boolean =>
    inferKind(column) === "category" && couldBeLabel(column, regression, CLASSES_MAX);
  return (
    ends.find((index) => couldBeLabel(columns[index], regression)) ??
    ends.find((index) => hasManyClasses(columns[index])) ??
    free.slice(-1).find((index) => couldBeLabel(columns[index], regression)) ??
    fail(
      "AMBIGUOUS_INPUT",
      `no column looks like the label: give --label with one of ${listNames(columns.map(({ name }) => name))}, and --regression if it is a quantity`,
    )
  );
}

/** The names of the other columns that could be the label: those with the fewest values first. */
export function otherLabels(columns: Column[], plan: ColumnPlan, regression?: boolean): string[] {
  return columns
    .filter((column, i) => plan.kinds[i] !== "ignore" && couldBeLabel(column, regression))
    .map(({ name, values }) => ({ name, count: new Set(values).size }))
    .filter(({ count }) => count > 1)
    .sort((a, b) => (regression ? 0 : a.count - b.count))
    .map(({ name }) => name);
}

/** Leaves out the columns that number the rows, unless there is nothing else to learn from. */
function withoutCounters(kinds: ColumnPlan["kinds"], isCounter: (index: number) => boolean) {
  const others = kinds.map((kind, i) => (kind === "number" && isCounter(i) ? "ignore" : kind));
  return others.every((kind) => kind === "ignore") ? kinds : others;
}

/** For a new model. */
export function planColumns(columns: Column[], choices: ColumnChoices): ColumnPlan {
  const names = columns.map(({ name }) => name);
  const chosen = chosenKinds(names, choices);
  const weight = choices.weight === undefined ? -1 : findColumn(names, choices.weight, "--weight");
  const person = choices.by === undefined ? undefined : findColumn(names, choices.by, "--by");
  if (person !== undefined && !chosen.has(person)) chosen.set(person, "ignore");
  const free = [...names.keys()].filter((i) => !chosen.has(i) && i !== weight && !columns[i].spare);
  const label =
    choices.label === undefined
      ? guessLabel(columns, free, choices.regression)
      : findColumn(names, choices.label, "--label");
  for (const index of [label, weight]) {
    if (label === weight || (chosen.get(index) ?? "ignore") !== "ignore") {
      fail("INVALID_OPTION", `${show(names[index])} is given two roles: choose one`);
    }
  }
  if (person !== undefined && (person === label || chosen.get(person) !== "ignore")) {
    fail("INVALID_OPTION", `${show(names[person])} is given to --by: give it no other role`);
  }
  const ignored = new Set<string | undefined>();
  const kinds = columns.map((column, index) => {
    const isUnused = index === label || index === weight || ignored.has(column.parent);
    const kind = isUnused ? "ignore" : (chosen.get(index) ?? inferKind(column));
    if (kind === "ignore") ignored.add(column.name);
    return kind;
  });
  if (kinds.every((kind) => kind === "ignore")) {
    fail("INVALID_OPTION", "no column is left to learn from: check --delimiter and --ignore");
  }
  const isCounter = (i: number): boolean => !chosen.has(i) && numbersRows(columns[i]);
  return { names, kinds: withoutCounters(kinds, isCounter), label, weight, person };
}
