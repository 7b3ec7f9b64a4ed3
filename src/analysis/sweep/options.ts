import { fail, show } from "../../errors.js";
import type { FieldOptions } from "../../features/fields.js";
import type { Engine } from "../../memory/blueprint.js";
import { type Budget, parseBudget } from "../../memory/budget.js";
import { readOption, whole } from "../../memory/options.js";
import type { LabelOptions } from "../../models/labels.js";

/** A method's name, or its name with options of its own. */
export type SweepMethod = string | { method: string; [option: string]: unknown };

export interface SweepProgress {
  pass: number;
  passes: number;
  /** So far in this pass. */
  examples: number;
  /** The shares of all the models that are done when this pass starts, and when it ends. */
  shares?: [start: number, end: number];
}

/** Beside its own options, a sweep takes those that describe the data to `classifier()`. */
export interface SweepOptions extends LabelOptions, FieldOptions {
  /** A few that suit the task by default, or "all" that read sparse examples. */
  methods?: readonly SweepMethod[] | "all";
  /** 256 bytes to 128 KiB, doubling, by default. */
  budgets?: readonly Budget[];
  /** How many seeds from 1 up, 3 by default, or the seeds themselves. */
  seeds?: number | readonly number[];
  /** Options for every method that has them. */
  options?: Record<string, unknown>;
  /** "1%" or 0.01, the default: points of error rate, or a share of the best RMSE. */
  within?: number | string;
  /** How many of the heaviest weights to compare: 128, or half the features if that is fewer. */
  recoveryTop?: number;
  /** The budget that stands in for none, for a method with no unbounded form. 32 MiB by default. */
  referenceBudget?: Budget;
  /** The most that the models of one pass may take together. 512 MiB by default. */
  memory?: Budget;
  regression?: boolean;
  names?: boolean | Budget;
  engine?: Engine;
  onProgress?: (progress: SweepProgress) => void;
}

const SEEDS_MAX = 1000;

function readList<Item>(name: string, given: readonly Item[]): readonly Item[] {
  if (!Array.isArray(given) || given.length === 0) {
    fail("INVALID_OPTION", `${name} is ${show(given)}: give a list of one or more`);
  }
  return given;
}

function readBudgets(given: SweepOptions["budgets"]): number[] {
  if (given === undefined) return Array.from({ length: 10 }, (_, i) => 256 << i);
  const budgets = readList("budgets", given).map((budget) => parseBudget(budget));
  return [...new Set(budgets)].sort((a, b) => a - b);
}

function readSeeds(given: SweepOptions["seeds"]): number[] {
  if (Array.isArray(given)) {
    const seed = whole("seed", 1, 0, 4294967295);
    return [...new Set(readList("seeds", given).map((each) => readOption(seed, each)))];
  }
  const length = readOption(whole("seeds", 3, 1, SEEDS_MAX), given);
  return Array.from({ length }, (_, i) => i + 1);
}

function readWithin(given: unknown = 0.01): number {
  const percent = typeof given === "string" ? /^\s*(\d*\.?\d+)\s*%\s*$/.exec(given) : null;
  const share = percent ? Number(percent[1]) / 100 : given;
  // A bare 1 more likely means 1% than everything.
  if (typeof share !== "number" || !(share >= 0 && (percent || share < 1))) {
    fail("INVALID_OPTION", `within is ${show(given)}: give a percentage, such as "1%", or 0.01`);
  }
  return share;
}

export function requireRecord(name: string, given: unknown): void {
  if (typeof given !== "object" || given === null || Array.isArray(given)) {
    fail("INVALID_OPTION", `${name} is ${show(given)}: give an object`);
  }
}

export function readSweepOptions(given: SweepOptions) {
  requireRecord("the second argument of sweep()", given);
  const { classes, classesMax, labelBytes, fields, source, engine, ...own } = given;
  const { methods, options = {}, regression, names, onProgress } = own;
  const read = {
    methods: methods === undefined || methods === "all" ? methods : readList("methods", methods),
    budgets: readBudgets(own.budgets),
    seeds: readSeeds(own.seeds),
    options,
    within: readWithin(own.within),
    recoveryTop: readOption(whole("recoveryTop", 0, 1, 1e6), own.recoveryTop),
    referenceBudget: parseBudget(own.referenceBudget ?? "32MiB", "referenceBudget"),
    memory: parseBudget(own.memory ?? "512MiB", "memory"),
    regression: Boolean(regression),
    names,
    onProgress,
  };
  const forModels = { classes, classesMax, labelBytes, fields, source, engine };
  const known = [...Object.keys(read), ...Object.keys(forModels)];
  for (const name of Object.keys(own).filter((each) => !known.includes(each))) {
    fail("INVALID_OPTION", `sweep() has no option ${show(name)}: it takes ${known.join(", ")}`);
  }
  requireRecord("options", options);
  if (onProgress !== undefined && typeof onProgress !== "function") {
    fail("INVALID_OPTION", `onProgress is ${show(onProgress)}: give a function`);
  }
  return { ...read, forModels };
}

export type Settled = ReturnType<typeof readSweepOptions>;
