import { type Command, InvalidArgumentError, Option } from "commander";
import { FORMATS } from "../../../src/formats/names.js";

export function wholeNumber(given: string): number {
  if (!/^\d{1,15}$/.test(given)) throw new InvalidArgumentError("Give a whole number.");
  return Number(given);
}

/** Comma-separated, and the flag may be repeated. */
export function list(given: string, before: string[] = []): string[] {
  return [...before, ...given.split(",").map((item) => item.trim())];
}

/** `option=value`, and the flag may be repeated. */
export function setting(given: string, before: object = {}): Record<string, unknown> {
  const [, name, value] = /^([^=]+)=(.+)$/.exec(given) ?? [];
  if (!name) throw new InvalidArgumentError("Give option=value, such as rate=0.5.");
  if (value === "true" || value === "false") return { ...before, [name]: value === "true" };
  const isNumber = value.trim() !== "" && !Number.isNaN(Number(value));
  return { ...before, [name]: isNumber ? Number(value) : value };
}

function delimiter(given: string): string {
  const character = given === "tab" || given === "\\t" ? "\t" : given;
  if (character.length !== 1 || /["\r\n]/.test(character)) {
    throw new InvalidArgumentError('Give one character, or "tab".');
  }
  return character;
}

export function engineFlag(): Option {
  return new Option("--engine <engine>", "both give the same bytes").choices(["wasm", "js"]);
}

export function addModelFlags(command: Command): Command {
  return command
    .option("--budget <size>", "bytes, a size such as 2KiB, or a device profile (default: 8KiB)")
    .option("--method <name>", "see `kilolearn methods` (default: packed)")
    .option("--seed <number>", "for hashing and rounding (default: 1)", wholeNumber)
    .option("--set <option=value>", "an option of the method; may be repeated", setting)
    .addOption(engineFlag());
}

export function addLineFlags(command: Command): Command {
  return command
    .option("--encoding <name>", "such as windows-1251 or shift_jis; detected by default")
    .option("--skip-lines <count>", "leave out the file's first lines", wholeNumber)
    .option("--skip-bad-rows", "count malformed rows and go on, instead of stopping");
}

export function addTableFlags(command: Command): Command {
  return addLineFlags(command)
    .option("--delimiter <character>", 'between cells, or "tab"; detected by default', delimiter)
    .option("--header", "the first row names the columns; detected by default")
    .option("--no-header", "the first row is data")
    .addOption(new Option("--decimal <mark>", "detected by default").choices(["point", "comma"]));
}

export function addColumnFlags(command: Command): Command {
  return command
    .addOption(new Option("--format <format>", "detected by default").choices(FORMATS))
    .option("--label <column>", "what to predict, by name or by position from 1")
    .option("--text <columns>", "read as words", list)
    .option("--category <columns>", "read as categories", list)
    .option("--number <columns>", "read as numbers", list)
    .option("--date <columns>", "read as dates or times: hour, weekday and month", list)
    .option("--dmy <columns>", "read as dates with the day first", list)
    .option("--mdy <columns>", "read as dates with the month first", list)
    .option("--ignore <columns>", "leave out", list);
}

export function addInputFlags(command: Command): Command {
  addColumnFlags(command)
    .option("--weight <column>", "how much each example counts")
    .addOption(new Option("--regression", "predict a number").conflicts(["classes", "classesMax"]))
    .option("--classes <labels>", "of two, the second is positive; found by default", list)
    .option("--classes-max <count>", "let classes appear mid-stream, up to this many", wholeNumber)
    .option("--shuffle", "take the rows in a seeded random order")
    .addOption(
      new Option("--shuffle-seed <number>", "another order (default: 1)")
        .argParser(wholeNumber)
        .implies({ shuffle: true }),
    );
  return addTableFlags(command);
}
