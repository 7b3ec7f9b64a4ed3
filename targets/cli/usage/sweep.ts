import { Command, InvalidArgumentError, Option } from "commander";
import type { SweepMethod } from "../../../src/analysis/sweep/options.js";
import { addInputFlags, engineFlag, list, setting, wholeNumber } from "./flags.js";

/** Each is a name, or `name:option=value:option=value`. */
function methods(given: string, before: SweepMethod[] = []): SweepMethod[] {
  const parsed = list(given).map((item) => {
    const [method, ...settings] = item.split(":");
    if (settings.length === 0) return method;
    return { ...settings.reduce((options, each) => setting(each, options), {}), method };
  });
  return [...before, ...parsed];
}

function seeds(given: string): number | number[] {
  if (!given.includes(",")) return wholeNumber(given);
  return list(given).filter(Boolean).map(wholeNumber);
}

function percentage(given: string): string {
  if (/^\d*\.?\d+%$/.test(given)) return given;
  throw new InvalidArgumentError("Give a percentage, such as 1% or 0.5%.");
}

/** Those of the given flags that say how to read the file, spelled again. */
function readingFlags(given: Record<string, unknown>): string[][] {
  return addInputFlags(new Command()).options.flatMap((option) => {
    const value = given[option.attributeName()];
    const name = option.long as string;
    if (option.required)
      return value === undefined ? [] : [[name, value === "\t" ? "tab" : String(value)]];
    return value === !option.negate ? [[name]] : [];
  });
}

function addPeopleFlags(command: Command): void {
  const by = new Option(
    "--by <column>",
    "whose each row is: show what a personal part of each of --budgets adds to a base",
  );
  command
    .addOption(by.conflicts(["seeds", "within", "names", "recoveryTop", "referenceBudget"]))
    .option(
      "--after <counts>",
      "with --by: examples of a person to learn (default: 5,20,100)",
      (given) => list(given).map(wholeNumber),
    )
    .option(
      "--base-budget <size>",
      "with --by: of the base, and of a model from scratch (default: 32KiB)",
    );
}

export function addSweep(program: Command): void {
  const command = program
    .command("sweep")
    .description("find how few bytes are enough: try methods by budgets by seeds")
    .argument("<file>", 'the data, gzipped or not, or "-" for standard input')
    .option("--methods <names>", 'such as packed,awm:rate=0.5, or "all" (default: a few)', methods)
    .option("--budgets <sizes>", "such as 2KiB,8KiB (default: 256 to 128KiB, doubling)", list)
    .option("--seeds <count>", "how many, or a list such as 4,7 (default: 3)", seeds)
    .option("--set <option=value>", "for every method that has it; may be repeated", setting)
    .option(
      "--within <percent>",
      "how close to the best is enough: points of error, or a share of RMSE (default: 1%)",
      percentage,
    )
    .option("--html <file>", "write a report with charts, as one page")
    .option("--svg <file>", "write the chart of error against bytes")
    .option("--json", "print JSON in place of the table")
    .addOption(new Option("--csv", "print a line for each model").conflicts("json"))
    .option("--names <size>", "of each budget, for features' names (default: as train)")
    .option("--no-names", "spend no bytes on features' names")
    .option("--recovery-top <count>", "heaviest weights to compare (default: 128)", wholeNumber)
    .option("--reference-budget <size>", "stands in for no budget (default: 32MiB)")
    .option("--memory <size>", "for the models of one pass (default: 512MiB)")
    .addOption(engineFlag());
  addPeopleFlags(command);
  addInputFlags(command).action(async (file, flags) => {
    const isAll = flags.methods?.length === 1 && flags.methods[0] === "all";
    const settled = { ...flags, ...(isAll && { methods: "all" }), reading: readingFlags(flags) };
    return (await import("../commands/sweep/index.js")).sweepFile(file, settled);
  });
}
