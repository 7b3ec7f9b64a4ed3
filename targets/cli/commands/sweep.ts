import { statSync } from "node:fs";
import { basename } from "node:path";
import { countText } from "../../../src/analysis/figures.js";
import { keepsIds } from "../../../src/analysis/sweep/methods.js";
import type { SweepMethod, SweepOptions } from "../../../src/analysis/sweep/options.js";
import { headings, linesOf } from "../../../src/analysis/sweep/report/table.js";
import {
  cautions,
  findings,
  recoveryNotes,
  scope,
} from "../../../src/analysis/sweep/report/wording.js";
import { fail } from "../../../src/errors.js";
import { type SweepResult, sweep } from "../../entries/index.js";
import { type Examples, openExamples } from "../pipeline/examples.js";
import type { InputOptions } from "../pipeline/readers/options.js";
import { aligned, print, printable, printJson, showProgress } from "../system/terminal.js";
import { requireWritable, saveAtomically } from "./common/model-files.js";

type PassedOn = "budgets" | "seeds" | "within" | "recoveryTop" | "referenceBudget" | "memory";

interface SweepFlags extends InputOptions, Pick<SweepOptions, PassedOn> {
  methods?: SweepMethod[];
  set?: Record<string, unknown>;
  names?: string | false;
  json?: boolean;
  csv?: boolean;
  html?: string;
  svg?: string;
}

function requireSafeToWrite(path: string, dataPath: string): void {
  requireWritable(path);
  const [report, data] = [path, dataPath].map((each) => statSync(each, { throwIfNoEntry: false }));
  if (report && report.ino === data?.ino && report.dev === data.dev) {
    fail("IO_FAILED", `${path} is the data: give the report another name`);
  }
}

/** Figures line up on the right. A refusal runs across their columns. */
function tableOf(result: SweepResult): string {
  const lines = [{ cells: headings(result), refusal: undefined }, ...linesOf(result)];
  const widthOf = (i: number): number => Math.max(...lines.map((l) => l.cells[i]?.length ?? 0));
  const widths = lines[0].cells.map((_, i) => widthOf(i));
  return aligned(
    lines.map(({ cells: [name, ...figures], refusal }) => [
      name,
      [...figures.map((cell, i) => cell.padStart(widths[i + 1])), refusal ?? ""].join("  "),
    ]),
  );
}

/** What makes `train` give the smallest model, beside the flags that read the file. */
function trainFlags({ smallest, seeds }: SweepResult, given: SweepFlags): string[] {
  if (!smallest) return [];
  const names = keepsIds(smallest.method) && given.names;
  const flags = [
    `--method ${smallest.method} --budget ${smallest.budgetBytes}`,
    ...Object.entries(smallest.options).map(([name, value]) => `--set ${name}=${value}`),
    ...(seeds[0] === 1 ? [] : [`--seed ${seeds[0]}`]),
    ...(names === undefined ? [] : [names === false ? "--no-names" : `--names ${names}`]),
  ];
  return [`To make it, give train the same file and ${flags.join(" ")}`];
}

function summaryOf(result: SweepResult, flags: SweepFlags): string {
  const recovery = `Recovery is the error of the ${countText(result.recoveryTop)} heaviest weights against the same learner unbounded: 1 is perfect.`;
  const answers = findings(result).map(
    (each) => `${each.question}: ${each.headline} ${each.detail}`,
  );
  const paragraphs = [
    [`${scope(result)}. Figures are medians over the seeds.`, recovery, ...recoveryNotes(result)],
    [...answers.reverse(), ...cautions(result), ...trainFlags(result, flags)],
  ];
  return paragraphs.map((lines) => lines.map(printable).join("\n")).join("\n\n");
}

function measure(input: Examples, flags: SweepFlags): Promise<SweepResult> {
  const { methods, budgets, seeds, within, recoveryTop, referenceBudget, memory, engine } = flags;
  return sweep(input.rereadable ? () => input.batches() : input.batches(), {
    ...input.modelOptions,
    ...{ budgets, seeds, within, recoveryTop, referenceBudget, memory, engine },
    methods: methods?.length === 1 && methods[0] === "all" ? "all" : methods,
    options: flags.set,
    names: flags.names ?? input.modelOptions.names,
    regression: input.regression,
    onProgress: ({ pass, passes, examples }) =>
      showProgress(() => `pass ${pass} of ${passes}: ${countText(examples)} examples`),
  });
}

export async function sweepFile(file: string, flags: SweepFlags): Promise<void> {
  const { html, svg, csv, json } = flags;
  for (const path of [html, svg]) if (path !== undefined) requireSafeToWrite(path, file);
  const input = await openExamples(file, flags);
  const result = await measure(input, flags);
  if (html || svg || csv) {
    const { sweepChart, sweepCsv, sweepHtml } = await import("../../entries/report.js");
    const title = file === "-" ? "Standard input" : basename(file);
    // Files come first, because a reader of the output that leaves early ends the program.
    if (html) saveAtomically(html, sweepHtml(result, { title }));
    if (svg) saveAtomically(svg, sweepChart(result));
    if (csv) return print(sweepCsv(result).trimEnd().split("\n").map(printable).join("\n"));
  }
  if (json) return printJson({ ...result, skippedRows: input.skippedRows });
  return print(`${tableOf(result)}\n\n${summaryOf(result, flags)}`);
}
