import { fail, show } from "../../../../src/errors.js";
import { isLabelName, listNames } from "../../../../src/formats/columns.js";
import { positionalName } from "../../../../src/formats/dialect.js";
import type { Label } from "../../../../src/models/labels.js";
import type { InputOptions } from "../../pipeline/readers/options.js";
import { openTable, type Table, type TableRow } from "../../pipeline/table.js";
import { within } from "../../system/failures.js";
import { note } from "../../system/terminal.js";

/** What a model keeps of the file that it was made from. */
export interface FileFacts {
  /** The column to predict, or several. */
  label?: string | string[];
  /** The negative and the positive label, where they are not 0 and 1. */
  classes?: Label[];
  /** How many columns the file had, if it had no header. */
  width?: number;
}

export interface DenseExample {
  line: number;
  /** NaN where missing. */
  values: number[];
  /** As the file writes them; "" where missing. */
  labels: string[];
}

export interface DenseInput extends Table {
  names: string[];
  facts: FileFacts;
  batches: AsyncGenerator<DenseExample[]>;
}

export interface DenseNeeds {
  facts?: FileFacts;
  /** The columns to read, in order. Without them, every column of numbers. */
  names?: string[];
  labelled: boolean;
}

function openCsv(path: string, flags: InputOptions): Promise<Table> {
  for (const flag of ["text", "category", "weight"] as const) {
    if (flags[flag] === undefined) continue;
    fail("UNSUPPORTED", `dense methods take plain columns of numbers: leave out --${flag}`);
  }
  return openTable(path, flags, (format) => `${path} is ${format}: dense methods read CSV or TSV`);
}

function hasNoHeader(table: Table): boolean {
  return table.columns.every((name, index) => name === positionalName(index));
}

/** Without a header, a file that lacks only the label has its columns named as in training. */
function namesAsTrained(table: Table, { label = [], width = 0 }: FileFacts): string[] {
  const trained = Array.from({ length: width }, (_, index) => positionalName(index));
  const unlabelled = trained.filter((name) => ![label].flat().includes(name));
  const fits = hasNoHeader(table) && table.columns.length === unlabelled.length;
  return fits ? unlabelled : table.columns;
}

function findAll(names: string[], wanted: string[]): number[] {
  const places = new Map(names.map((name, index) => [name, index]));
  const lacking = wanted.filter((name) => !places.has(name));
  if (lacking.length > 0) {
    fail("MALFORMED_INPUT", `the model needs the columns ${listNames(lacking)}: add them`);
  }
  return wanted.map((name) => places.get(name) as number);
}

function findLabelColumns(
  table: Table,
  names: string[],
  flags: InputOptions,
  needs: DenseNeeds,
): number[] {
  const { label } = flags;
  if (label !== undefined) {
    const references = table.columns.includes(label) ? [label] : label.split(",");
    return references.map((reference) => table.indexOf(reference.trim(), "--label"));
  }
  if (!needs.labelled) return [];
  if (needs.facts?.label !== undefined) return findAll(names, [needs.facts.label].flat());
  const named = names.findIndex(isLabelName);
  if (named >= 0) return [named];
  const last = names.length - 1;
  const isFirstIgnored = flags.ignore?.some((each) => table.indexOf(each, "--ignore") === 0);
  if (table.kinds[0] === "category" && table.kinds[last] === "number" && !isFirstIgnored) {
    const either = `${show(names[0])} or ${show(names[last])}`;
    fail("AMBIGUOUS_INPUT", `the label could be ${either}: give --label`);
  }
  return [last];
}

function findNumbers(table: Table, labels: number[], flags: InputOptions): number[] {
  const given = (flag: "ignore" | "number"): number[] =>
    (flags[flag] ?? []).map((reference) => table.indexOf(reference, `--${flag}`));
  const [ignored, forced] = [[...labels, ...given("ignore")], given("number")];
  const offered = [...table.columns.keys()].filter((index) => !ignored.includes(index));
  const isNumber = (index: number) => table.kinds[index] === "number" || forced.includes(index);
  const others = offered.filter((index) => !isNumber(index)).map((index) => table.columns[index]);
  if (others.length > 0) note(`  left out, as they are not numbers: ${listNames(others)}`);
  if (others.length === offered.length) {
    fail("MALFORMED_INPUT", "no column of numbers is left: check --delimiter and --ignore");
  }
  return offered.filter(isNumber);
}

async function* batchesOf(table: Table, inputs: number[], labels: number[]) {
  const exampleOf = ({ line, cells }: TableRow): DenseExample => {
    const values = inputs.map((at) => (cells[at] ? table.numberOf(cells[at]) : Number.NaN));
    const bad = inputs.find((at, j) => cells[at] && !(Math.abs(values[j]) <= 1e30));
    if (bad === undefined) return { line, values, labels: labels.map((at) => cells[at]) };
    const cure = "give a number within ±1e30, or leave the cell empty";
    return fail("MALFORMED_INPUT", `${show(table.columns[bad])} is ${show(cells[bad])}: ${cure}`);
  };
  for await (const rows of table.rows(labels.length === 0)) yield table.map(rows, exampleOf);
}

export async function openDenseInput(
  path: string,
  flags: InputOptions,
  needs: DenseNeeds,
): Promise<DenseInput> {
  const table = await openCsv(path, flags);
  return within(table.name, () => {
    const names = namesAsTrained(table, needs.facts ?? {});
    const labels = findLabelColumns(table, names, flags, needs);
    const inputs = needs.names ? findAll(names, needs.names) : findNumbers(table, labels, flags);
    const labelNames = labels.map((index) => names[index]);
    if (needs.labelled && !needs.facts) note(`  label: ${listNames(labelNames)}`);
    return {
      ...table,
      names: inputs.map((index) => names[index]),
      facts: {
        label: labelNames.length === 1 ? labelNames[0] : labelNames,
        width: hasNoHeader(table) ? names.length : undefined,
      },
      batches: batchesOf(table, inputs, labels),
    };
  });
}

/** Takes `count` examples or more off the start of the batches. */
export async function takeHead({ batches }: DenseInput, count: number): Promise<DenseExample[]> {
  const head: DenseExample[] = [];
  while (head.length < count) {
    const next = await batches.next();
    if (next.done) break;
    for (const example of next.value) head.push(example);
  }
  return head;
}
