import { type Command, InvalidArgumentError, Option } from "commander";
import { addLineFlags, addTableFlags, list, setting, wholeNumber } from "./flags.js";

function finiteNumber(given: string): number {
  if (given.trim() === "" || !Number.isFinite(Number(given))) {
    throw new InvalidArgumentError("Give a number.");
  }
  return Number(given);
}

function addFinderFlags(command: Command, budget: string): Command {
  return command
    .option("--budget <size>", `for everything, names included (default: ${budget})`)
    .option("--seed <number>", "for hashing and sampling (default: 1)", wholeNumber)
    .option("--set <option=value>", "see `kilolearn methods`; may be repeated", setting)
    .option("--resume <model>", "go on from a saved analysis")
    .option("--save <model>", "write the analysis to this file")
    .option("--top <count>", "how many results to show", wholeNumber, 20)
    .option("--json", "print the results as JSON");
}

function addExplain(program: Command, budget: string): void {
  const command = program
    .command("explain <file>")
    .description("find the attributes that mark the outliers of a table")
    .requiredOption("--label <column>", "what makes a row an outlier, by name or position from 1")
    .addOption(
      new Option("--outlier <values>", "the labels of outliers (default: 1 or true)")
        .argParser(list)
        .conflicts(["above", "below"]),
    )
    .option("--above <number>", "outliers have a label above this", finiteNumber)
    .option("--below <number>", "outliers have a label below this", finiteNumber)
    .option("--text <columns>", "each word is an attribute", list)
    .option("--category <columns>", "each value is an attribute, even a number", list)
    .option("--ignore <columns>", "leave out", list)
    .option("--shuffle", "take the rows in a seeded random order");
  addTableFlags(addFinderFlags(command, budget)).action(async (file, flags) =>
    (await import("../commands/analyses/explain.js")).explain(file, flags, budget),
  );
}

function addDeltoids(program: Command, budget: string): void {
  const command = program
    .command("deltoids")
    .description("find the items whose frequencies differ most between two streams")
    .argument("<first>", "one item a line; alone, each line is a stream's name and an item")
    .argument("[second]", "the other stream, one item a line");
  addLineFlags(addFinderFlags(command, budget)).action(async (first, second, flags) =>
    (await import("../commands/analyses/deltoids.js")).deltoids(first, second, flags, budget),
  );
}

function addPmi(program: Command, budget: string): void {
  const command = program
    .command("pmi <file>")
    .description("find the most strongly associated pairs of words within the lines of a text");
  addLineFlags(addFinderFlags(command, budget)).action(async (file, flags) =>
    (await import("../commands/analyses/pmi.js")).pmi(file, flags, budget),
  );
}

/** The budgets are the paper's. */
export function addAnalyses(program: Command): void {
  addExplain(program, "32KiB");
  addDeltoids(program, "32KiB");
  addPmi(program, "1.4MB");
}
