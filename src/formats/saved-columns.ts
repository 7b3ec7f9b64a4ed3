import { fail, show } from "../errors.js";
import { OTHER_FIELDS } from "../features/cells.js";
import { isDateKind } from "../features/dates.js";
import type { FieldKind } from "../features/fields.js";
import { hashText, ROOT } from "../features/ids.js";
import {
  type ColumnChoices,
  type ColumnPlan,
  chosenKinds,
  findColumn,
  isLabelName,
  listNames,
} from "./columns.js";
import { positionalName } from "./dialect.js";
import { type Column, plainKind } from "./inference.js";

// The column handling that a model carries. It says nothing of delimiters or encodings, so that
// the same table gives the same model however it was saved.

/** Names count in the budget, so a long list of them gives way to a rule. */
const LISTED_CHARACTERS_MAX = 256;

/** A model's `source`. Saved models hold it, so its keys keep their meaning. */
export interface TableSource {
  label: string;
  weight?: string;
  /** The number of columns, if they had no header. */
  width?: number;
  /** Stands for the names of the number columns, if `fields` has "*" for them. */
  digest?: number;
  /** Whether fields that are not listed are read by their values. */
  open?: true;
  /** Whether whole numbers in JSON that are too long for a double are read as strings. */
  digits?: true;
}

/** How a file names its columns. */
export type Naming = "header" | "positions" | "json";

export interface SavedColumns {
  fields: Record<string, FieldKind>;
  source?: unknown;
}

/** `undefined` for a model that was not trained from a table, whatever its `source` holds. */
export function tableSourceOf({ source }: SavedColumns): TableSource | undefined {
  const { label, weight = "", width = 1 } = (source ?? {}) as TableSource;
  const isOurs = typeof label === "string" && typeof weight === "string" && Number.isInteger(width);
  return isOurs ? (source as TableSource) : undefined;
}

function digestOf(names: string[]): number {
  return names.reduce((sum, name) => (sum + hashText(ROOT, name)) & 0xffffff, 0);
}

/** Whether a model that does not list a column would read it as this kind all the same. */
function followsType(column: Column, kind: FieldKind | undefined, naming: Naming): boolean {
  if (naming !== "json") return kind === "number";
  if (kind === "number") return column.values.every((value) => typeof value === "number");
  return kind === "category" && column.values.length > 0 && plainKind(column) === "category";
}

/** Whether JSON has a column's codes as numbers, or might, since it has shown none. */
function needsDigits({ values, hasLongNumbers }: Column, kind: FieldKind | undefined): boolean {
  if (kind !== "category" && kind !== "text") return false;
  return !!hasLongNumbers || values.length === 0 || values.some((each) => typeof each === "number");
}

export function saveColumns(
  columns: Column[],
  { names, kinds, label, weight }: ColumnPlan,
  naming: Naming,
): SavedColumns {
  const source: TableSource = { label: names[label] };
  if (weight >= 0) source.weight = names[weight];
  if (
    naming === "json" &&
    (columns[label].hasLongNumbers || columns.some((column, i) => needsDigits(column, kinds[i])))
  ) {
    source.digits = true;
  }
  const ignored = new Set<string | undefined>(names.filter((_, i) => kinds[i] === "ignore"));
  const used = [...names.keys()].filter(
    (i) => !(kinds[i] === "ignore" && (columns[i].spare || ignored.has(columns[i].parent))),
  );
  if (naming === "positions") source.width = used.length;
  const [plain, plainNested] = [false, true].map((isNested) =>
    used
      .filter(
        (i) =>
          isNested === (columns[i].parent !== undefined) &&
          followsType(columns[i], kinds[i], naming),
      )
      .map((i) => names[i]),
  );
  const unlisted = new Set(
    [plain, plainNested]
      .filter((some) => JSON.stringify(some).length > LISTED_CHARACTERS_MAX)
      .flat(),
  );
  const listed = used.filter((i) => kinds[i] !== undefined && !unlisted.has(names[i]));
  const fields = listed.map((i) => [names[i], kinds[i]]);
  if (naming !== "json" && unlisted.size > 0) {
    fields.push([OTHER_FIELDS, "number"]);
    source.digest = digestOf(plain);
  } else if (listed.length < used.length) source.open = true;
  return { fields: Object.fromEntries(fields), source };
}

/** The model's name for each column. */
function matchNames(columns: Column[], saved: SavedColumns, isHeaded: boolean): string[] {
  const source = tableSourceOf(saved);
  const known = Object.keys(saved.fields);
  if (source?.width === undefined) {
    if (source && !isHeaded) {
      fail("MALFORMED_INPUT", "the model knows its columns by name: give the file its header");
    }
    const present = new Set(columns.map(({ name }) => name));
    const absent = known.filter((name) => !present.has(name));
    const byLowerCase = new Map(absent.map((name) => [name.toLowerCase(), name]));
    return columns.map(({ name }) =>
      Object.hasOwn(saved.fields, name) ? name : (byLowerCase.get(name.toLowerCase()) ?? name),
    );
  }
  const width = columns.filter(({ spare }) => !spare).length;
  const isLabelled = columns.length >= source.width;
  if (width > source.width || columns.length < source.width - 1) {
    fail("MALFORMED_INPUT", `there are ${width} columns: give the model's ${source.width}`);
  }
  const labelAt = Number(source.label.slice(1)) - 1;
  return columns.map((_, i) => positionalName(isLabelled || i < labelAt ? i : i + 1));
}

function requireAllColumns(saved: SavedColumns, source: TableSource, plan: ColumnPlan): void {
  const present = new Set([...plan.names, OTHER_FIELDS]);
  const lacking = Object.keys(saved.fields).filter(
    (name) => saved.fields[name] !== "ignore" && !present.has(name),
  );
  if (lacking.length > 0) {
    fail("MALFORMED_INPUT", `the model needs the columns ${listNames(lacking)}: add them`);
  }
  const numbers = plan.names.filter(
    (name, i) => plan.kinds[i] === "number" && !Object.hasOwn(saved.fields, name),
  );
  if (source.digest !== undefined && source.digest !== digestOf(numbers)) {
    fail(
      "MALFORMED_INPUT",
      "the number columns are not those of the model: give the same, and --ignore any others",
    );
  }
}

function roleOf(names: string[], flag: string, saved?: string, given?: string): number {
  if (given === undefined) return saved === undefined ? -1 : names.indexOf(saved);
  const index = findColumn(names, given, flag);
  if (saved !== undefined && names[index] !== saved) {
    fail(
      "INVALID_OPTION",
      `${flag} is ${show(given)}, but the model has ${show(saved)}: leave it out`,
    );
  }
  return index;
}

/** For a model that exists. What it does not say is taken from the flags, or inferred. */
export function followColumns(
  columns: Column[],
  choices: ColumnChoices,
  saved: SavedColumns,
  naming: Naming,
): ColumnPlan {
  const source = tableSourceOf(saved);
  const fields = new Map(Object.entries(saved.fields));
  const names =
    naming === "json"
      ? columns.map(({ name }) => name)
      : matchNames(columns, saved, naming === "header");
  const chosen = chosenKinds(names, choices);
  let label = roleOf(names, "--label", source?.label, choices.label);
  if (label < 0 && !source) label = names.findIndex((name) => isLabelName(name));
  const weight = roleOf(names, "--weight", source?.weight, choices.weight);
  const kinds = names.map((name, i): FieldKind | undefined => {
    const [listed, given] = [fields.get(name), chosen.get(i)];
    // Dates give the same features in either order.
    if (isDateKind(listed) && isDateKind(given)) return given;
    if (listed && given && listed !== given) {
      fail("INVALID_OPTION", `the model reads ${show(name)} as ${listed}: leave out --${given}`);
    }
    if (i === label || i === weight) return "ignore";
    if (columns[i].parent !== undefined) return listed ?? given;
    const isSpare = columns[i].spare && (naming === "header" || i >= (source?.width ?? 0));
    const kind = listed ?? given ?? (isSpare ? "ignore" : fields.get(OTHER_FIELDS));
    if (kind || naming === "json") return kind;
    return source && !source.open ? "ignore" : plainKind(columns[i]);
  });
  const plan = { names, kinds, label, weight, isSaved: source !== undefined };
  if (source && naming !== "json") requireAllColumns(saved, source, plan);
  return plan;
}
