import { fail, show } from "../errors.js";
import { FIELD_KINDS, type FieldKind } from "../features/fields.js";
import { CLASSES_FOUND_MAX, labelKey } from "./classes.js";
import { isNumeric } from "./numbers.js";

/** A column of a table, or a top-level key of JSON Lines. */
export interface Column {
  name: string;
  /** Those of the sample that are not missing. */
  values: unknown[];
  /** An unnamed column that holds nothing, or the rows' numbers. It leaves no trace in a model. */
  spare?: "empty" | "unwanted";
}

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
}

const LABEL_NAMES = ["label", "target", "class", "y", "labels", "outcome"];
const DATE = /^(\d{4}[-/.]\d\d?[-/.]\d|\d\d?[-/. ](\d\d?|\p{L}{3,9})[-/. ]\d\d)/u;
const NAMES_SHOWN = 12;

export function isLabelName(name: string): boolean {
  return LABEL_NAMES.includes(name.toLowerCase());
}

export function listNames(names: string[]): string {
  const more = names.length - NAMES_SHOWN;
  const shown = names.slice(0, NAMES_SHOWN).map((name) => show(name).slice(1, -1));
  return shown.join(", ") + (more > 0 ? ` and ${more} more` : "");
}

/** The few cells that are not numbers are then mistakes, to be reported. */
export function isMostlyNumeric(values: unknown[]): boolean {
  const allowed = Math.min(values.length / 3, Math.max(1, values.length / 10));
  let others = 0;
  for (const value of values) {
    const isNumber = typeof value === "string" ? isNumeric(value) : typeof value === "number";
    if (!isNumber && ++others > allowed) return false;
  }
  return values.length > 0;
}

export function inferKind({ values, spare }: Column): FieldKind | undefined {
  if (spare) return "ignore";
  if (values.some((value) => typeof value === "object")) return undefined;
  if (isMostlyNumeric(values)) return "number";
  const distinct = [...new Set(values.map(String))];
  const isPhrase = (value: string): boolean =>
    /\s\S+\s|[\u0e00-\u0eff\u3040-\u9fff]{6}/.test(value);
  const phrases = distinct.filter(isPhrase).length;
  const isVaried = distinct.length > values.length / 4 || distinct.length > 200;
  const isLong = distinct.join("").length > 40 * distinct.length;
  return 2 * phrases > distinct.length && (isVaried || isLong) ? "text" : "category";
}

/** What a user might not expect of a column that is read as categories. */
export function doubtAbout({ values }: Column): string | undefined {
  const first = values.slice(0, 200).map(String);
  const isMostly = (test: (cell: string) => boolean): boolean =>
    2 * first.filter(test).length > first.length;
  if (isMostly((cell) => DATE.test(cell))) return "dates: each spelling is a category of its own";
  return isMostly(isNumeric) ? "numbers among other values (--number insists on them)" : undefined;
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

function couldBeLabel(column: Column, regression: boolean | undefined): boolean {
  if (regression) return isMostlyNumeric(column.values);
  const keys = [...new Set(column.values.map(labelKey))];
  if (keys.length > 2 && keys.some((key) => typeof key === "number" && key % 1 !== 0)) return false;
  const most = Math.min(CLASSES_FOUND_MAX, Math.max(2, column.values.length / 2));
  return keys.length > 0 && keys.length <= most;
}

/** A column that is named as labels are; failing that, the last or the first, if it could be. */
function guessLabel(columns: Column[], free: number[], regression: boolean | undefined): number {
  for (const name of LABEL_NAMES) {
    const named = free.find((index) => columns[index].name.toLowerCase() === name);
    // Beside an x, a y is as likely to be a coordinate.
    if (named !== undefined && (name !== "y" || couldBeLabel(columns[named], regression))) {
      return named;
    }
  }
  const ends = [...free.slice(-1), ...free.slice(0, 1)];
  return (
    ends.find((index) => couldBeLabel(columns[index], regression)) ??
    fail(
      "AMBIGUOUS_INPUT",
      `no column looks like the label: give --label with one of ${listNames(columns.map(({ name }) => name))}, and --regression if it is a quantity`,
    )
  );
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
  const kinds = columns.map((column, index) =>
    index === label || index === weight ? "ignore" : (chosen.get(index) ?? inferKind(column)),
  );
  if (kinds.every((kind) => kind === "ignore")) {
    fail("INVALID_OPTION", "no column is left to learn from: check --delimiter and --ignore");
  }
  return { names, kinds, label, weight, person };
}
