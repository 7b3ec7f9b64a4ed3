import { fail, show } from "../../../../src/errors.js";
import { isLabelName, listNames } from "../../../../src/formats/columns.js";
import { positionalName } from "../../../../src/formats/layout.js";
import type { Label } from "../../../../src/models/labels.js";
import { formatOf } from "../../pipeline/examples.js";
import type { InputOptions } from "../../pipeline/readers/options.js";
import { openTable, type Table, type TableRow } from "../../pipeline/readers/table.js";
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

export interface Sample {
  line: number;
  /** NaN where missing. */
  values: number[];
  /** As the file writes them; "" where missing. */
  labels: string[];
}

export interface Samples {
  table: Table;
  names: string[];
  facts: FileFacts;
  batches(): AsyncGenerator<Sample[]>;
}

export interface Wanted {
  facts?: FileFacts;
  /** The columns to read, in order. Without them, every column of numbers. */
  names?: string[];
  labelled: boolean;
}

async function openCsv(path: string, flags: InputOptions): Promise<Table> {
  for (const flag of ["text", "category", "weight"] as const) {
    if (flags[flag] === undefined) continue;
    fail("UNSUPPORTED", `dense methods take plain columns of numbers: leave out --${flag}`);
  }
  const format = await formatOf(path, flags);
  if (format !== "csv" && format !== "tsv") {
    fail("UNSUPPORTED", `${path} is ${format}: dense methods read CSV or TSV`);
  }
  return openTable(path, flags);
}

function hasNoHeader(table: Table): boolean {
  return table.columns.every((name, index) => name === positionalName(index));
}

/** Without a header, a file that lacks only the label has its columns named as in training. */
function namesOf(table: Table, { label = [], width = 0 }: FileFacts): string[] {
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

function findLabels(table: Table, names: string[], flags: InputOptions, wanted: Wanted): number[] {
  const { label } = flags;
  if (label !== undefined) {
    const references = table.columns.includes(label) ? [label] : label.split(",");
    return references.map((reference) => table.indexOf(reference.trim(), "--label"));
  }
  if (!wanted.labelled) return [];
  if (wanted.facts?.label !== undefined) return findAll(names, [wanted.facts.label].flat());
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

function sampleOf(table: Table, row: TableRow, inputs: number[], labels: number[]): Sample[] {
  const { line, cells } = row;
  const values = inputs.map((index) => (cells[index] ? table.numberOf(cells[index]) : Number.NaN));
  const bad = inputs.find((index, j) => cells[index] && !(Math.abs(values[j]) <= 1e30));
  if (bad === undefined) return [{ line, values, labels: labels.map((index) => cells[index]) }];
  const cure = "give a number within ±1e30, or leave the cell empty";
  table.reject(line, `${show(table.columns[bad])} is ${show(cells[bad])}: ${cure}`);
  return [];
}

export async function openSamples(
  path: string,
  flags: InputOptions,
  wanted: Wanted,
): Promise<Samples> {
  const table = await openCsv(path, flags);
  return within(table.name, () => {
    const names = namesOf(table, wanted.facts ?? {});
    const labels = findLabels(table, names, flags, wanted);
    const inputs = wanted.names ? findAll(names, wanted.names) : findNumbers(table, labels, flags);
    const labelNames = labels.map((index) => names[index]);
    if (wanted.labelled && !wanted.facts) note(`  label: ${listNames(labelNames)}`);
    return {
      table,
      names: inputs.map((index) => names[index]),
      facts: {
        label: labelNames.length === 1 ? labelNames[0] : labelNames,
        width: hasNoHeader(table) ? names.length : undefined,
      },
      async *batches() {
        for await (const rows of table.rows()) {
          yield rows.flatMap((row) => sampleOf(table, row, inputs, labels));
        }
      },
    };
  });
}

/** Reads the first `count` samples or more, and gives a reader of all that starts with them. */
export async function peek(input: Samples, count: number): Promise<[Sample[], Samples]> {
  const rest = input.batches();
  const head: Sample[] = [];
  while (head.length < count) {
    const next = await rest.next();
    if (next.done) break;
    for (const sample of next.value) head.push(sample);
  }
  async function* batches(): AsyncGenerator<Sample[]> {
    yield head;
    yield* rest;
  }
  return [head, { ...input, batches }];
}
