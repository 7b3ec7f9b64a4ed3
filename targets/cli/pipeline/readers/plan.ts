import { fail, show } from "../../../../src/errors.js";
import { isDateKind } from "../../../../src/features/dates.js";
import { FIELD_KINDS } from "../../../../src/features/fields.js";
import {
  type ColumnPlan,
  chosenKinds,
  isLabelName,
  listNames,
  otherLabels,
  planColumns,
} from "../../../../src/formats/columns.js";
import { caseDoubter, type Doubt, doubtAbout, flagFor } from "../../../../src/formats/doubts.js";
import type { Column } from "../../../../src/formats/inference.js";
import {
  followColumns,
  type Naming,
  tableSourceOf,
} from "../../../../src/formats/saved-columns.js";
import { within } from "../../system/failures.js";
import { note } from "../../system/terminal.js";
import type { ReaderRequest, SavedInput } from "./request.js";

const DOUBTS_MAX = 6;
const OTHER_LABELS_SHOWN = 5;
const KIND_TITLES: Record<string, string> = { dmy: "date, day first", mdy: "date, month first" };

function describePlan({ names, kinds, label, weight }: ColumnPlan, columns: Column[]): void {
  note(`  label: ${listNames([names[label] ?? "none"])}`);
  if (weight >= 0) note(`  weight: ${listNames([names[weight]])}`);
  const parents = new Set(columns.map(({ parent }) => parent));
  const isShown = (i: number): boolean =>
    i !== label &&
    i !== weight &&
    columns[i].spare !== "empty" &&
    !(parents.has(names[i]) && !kinds[i]);
  for (const kind of [...FIELD_KINDS, undefined]) {
    const own = names.filter((_, i) => kinds[i] === kind && isShown(i));
    const title = kind ? (KIND_TITLES[kind] ?? kind) : "by its values";
    if (own.length > 0) note(`  ${title}: ${listNames(own)}`);
  }
}

function doubtAboutLabel({ options }: ReaderRequest, plan: ColumnPlan, columns: Column[]): Doubt[] {
  const name = plan.names[plan.label];
  if (options.label !== undefined || isLabelName(name)) return [];
  const others = otherLabels(columns, plan, options.regression).slice(0, OTHER_LABELS_SHOWN);
  const guess = `the label ${show(name)} is a guess`;
  if (others.length === 0) return [{ level: "remark", text: `${guess} (--label names another)` }];
  const text = `${guess}, and ${listNames(others)} could be it too: try ${flagFor("label", others[0])}`;
  return [{ level: "possible", text }];
}

/** Of each level, the first few. */
function doubtsOfNewModel(request: ReaderRequest, plan: ColumnPlan, columns: Column[]): Doubt[] {
  const chosen = chosenKinds(plan.names, request.options);
  const isInferred = (i: number): boolean =>
    !chosen.has(i) && i !== plan.label && i !== plan.weight && i !== plan.person;
  const doubts = doubtAboutLabel(request, plan, columns);
  for (const [i, column] of columns.entries()) {
    const doubt = (isInferred(i) || isDateKind(plan.kinds[i])) && doubtAbout(column, plan.kinds[i]);
    if (doubt && doubts.filter(({ level }) => level === doubt.level).length < DOUBTS_MAX) {
      doubts.push(doubt);
    }
  }
  return doubts;
}

function doubtsOfSavedModel(saved: SavedInput, plan: ColumnPlan, columns: Column[]): Doubt[] {
  const categories = columns
    .map((column, i) => ({ ...column, name: plan.names[i] }))
    .filter(
      ({ values }, i) =>
        (plan.kinds[i] ?? "category") === "category" && typeof values[0] === "string",
    );
  if (categories.length === 0) return [];
  const doubtAboutCase = caseDoubter(saved.knownFeatures?.() ?? []);
  return categories.flatMap((column) => doubtAboutCase(column) ?? []).slice(0, DOUBTS_MAX);
}

function describeUnused({ names, kinds }: ColumnPlan, columns: Column[], saved: SavedInput): void {
  const unused = names.filter(
    (name, i) => kinds[i] === "ignore" && !columns[i].spare && !(name in saved.fields),
  );
  if (unused.length > 0) note(`  not in the model: ${listNames(unused)}`);
}

/** Decides what to do with each column, and says so after the file's `description`. */
export function choosePlan(
  request: ReaderRequest,
  columns: Column[],
  naming: Naming,
  description: string,
): ColumnPlan {
  const { file, options, saved, needsLabels } = request;
  const plan = within(file.name, () =>
    saved ? followColumns(columns, options, saved, naming) : planColumns(columns, options),
  );
  const known = saved && tableSourceOf(saved);
  if (needsLabels && plan.label < 0) {
    const cure = known ? `add ${listNames([known.label])}` : "give --label";
    fail("MALFORMED_INPUT", `${file.name}: the label's column is missing: ${cure}`);
  }
  note(`${file.name}: ${description}`);
  if (known) describeUnused(plan, columns, saved);
  else describePlan(plan, columns);
  const doubts = saved
    ? doubtsOfSavedModel(saved, plan, columns)
    : doubtsOfNewModel(request, plan, columns);
  for (const doubt of doubts) request.raise(doubt);
  const namedClasses = new Set((saved?.classes ?? options.classes)?.map(String).filter(Boolean));
  return { ...plan, namedClasses, weight: needsLabels ? plan.weight : -1 };
}
