import type { Method } from "../../src/learners/learner.js";
import { DEFAULT_BUDGET_BYTES, SEED } from "../../src/memory/blueprint.js";
import { arrange, BUDGET_BYTES_MAX, eachOption } from "../../src/memory/layout.js";
import { allows, type Option, type Settings, whole } from "../../src/memory/options.js";
import { allocate, type Store } from "../../src/memory/store.js";
import { refuse } from "./errors.js";

export type Options = Record<string, unknown>;

const COMMON_OPTIONS = ["method", "budget", "seed"];
export const CLASSIFIER_OPTIONS = ["base", "classes", "classesMax", "labelBytes"];
export const BUDGET = whole("budget", DEFAULT_BUDGET_BYTES, 1, BUDGET_BYTES_MAX);

/** Any option may be written as whole kibibytes, as `"2KiB"`. */
export function readOption(option: Option, given: unknown): number {
  if (given === undefined) return option.initial;
  const kibibytes = parseInt(given as string, 10);
  let value = given === `${kibibytes}KiB` ? 1024 * kibibytes : given;
  if (option.choices) value = option.choices.indexOf(given as string);
  if (typeof value !== "number" || !allows(option, value)) refuse("INVALID_OPTION", option.name);
  return value;
}

/** Refuses an option that is neither one of these nor one that every model has. */
export function requireKnown(options: Options, names: string[]): void {
  const known = COMMON_OPTIONS.concat(names);
  for (const name in options) if (known.indexOf(name) < 0) refuse("INVALID_OPTION", name);
}

/**
 * A new model's store. `modelSettings` are values for `MODEL_OPTIONS`, and `alsoKnown` names the
 * options that the caller reads itself.
 */
export function createStore(
  method: Method,
  task: number,
  options: Options,
  modelSettings: Settings,
  alsoKnown: string[],
): Store {
  requireKnown(options, alsoKnown.concat(method.options.map((option) => option.name)));
  if (options.method && options.method !== method.name) refuse("UNKNOWN_METHOD");
  if (method.tasks.indexOf(task) < 0) refuse("UNSUPPORTED");
  const settings: Settings = {};
  eachOption(method, (option) => {
    const source = method.options.indexOf(option) < 0 ? modelSettings : options;
    settings[option.name] = readOption(option, source[option.name]);
  });
  const budgetBytes = readOption(BUDGET, options.budget);
  const seed = readOption(SEED, options.seed);
  const blueprint = { method, task, budgetBytes, seed, settings };
  const leastBytes = arrange(blueprint).totalBytes;
  if (leastBytes > budgetBytes) {
    if (options.budget) refuse("BUDGET_TOO_SMALL", `give ${leastBytes}`);
    blueprint.budgetBytes = leastBytes;
  }
  const store = allocate(blueprint);
  if (method.initialise) method.initialise(store);
  return store;
}
