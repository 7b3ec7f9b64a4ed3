import { fail, show } from "../errors.js";
import { type Budget, parseBudget } from "./budget.js";
import { arrange, type Blueprint, type Declaration, MODEL_OPTIONS } from "./layout.js";
import { type OptionValue, readOption, type Settings, whole } from "./options.js";

export const DEFAULT_BUDGET_BYTES = 8192;
const COMMON_OPTIONS = ["budget", "seed", "method", "engine"];
export const SEED = /* @__PURE__ */ whole("seed", 1, 0, 4294967295);

/** What every model takes, beside its method's own options. */
export interface CommonOptions {
  /** 8 KiB when left out, or as much more as the shape that you gave needs. */
  budget?: Budget;
  seed?: number;
  /** "wasm", the default, falls back to "js" where there is no kernel. The bytes are the same. */
  engine?: Engine;
}

export type Engine = "wasm" | "js";

export function readEngine(engine: unknown): Engine {
  const choices = ["wasm", "js"] as const;
  return choices[readOption({ name: "engine", initial: 0, min: 0, max: 1, choices }, engine)];
}

export function requireOptionsObject(options: unknown): asserts options is object {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    fail("INVALID_OPTION", `the options are ${show(options)}: give an object of named options`);
  }
}

/** An option whose value is `undefined` counts as left out. */
export function requireKnownOptions(owner: string, given: unknown, known: string[]): void {
  requireOptionsObject(given);
  for (const [name, value] of Object.entries(given)) {
    if (value !== undefined && !known.includes(name)) {
      fail("INVALID_OPTION", `${owner} has no option "${name}": it takes ${known.join(", ")}`);
    }
  }
}

/**
 * Turns a user's options into a blueprint. `modelSettings` are values for `MODEL_OPTIONS`, and
 * `alsoKnown` names the options that the caller reads itself.
 */
export function draft(
  method: Declaration,
  task: number,
  given: CommonOptions,
  modelSettings: Settings = {},
  alsoKnown: string[] = [],
): Blueprint {
  const own = method.options.map((option) => option.name);
  requireKnownOptions(method.name, given, [...COMMON_OPTIONS, ...alsoKnown, ...own]);
  readEngine(given.engine);
  const settings: Settings = {};
  for (const option of MODEL_OPTIONS) {
    settings[option.name] = readOption(option, modelSettings[option.name]);
  }
  for (const option of method.options) {
    settings[option.name] = readOption(option, (given as Record<string, unknown>)[option.name]);
  }
  const budgetBytes = given.budget === undefined ? DEFAULT_BUDGET_BYTES : parseBudget(given.budget);
  const blueprint = { method, task, budgetBytes, seed: readOption(SEED, given.seed), settings };
  if (method.unbounded) blueprint.budgetBytes = 0;
  else if (given.budget === undefined) {
    blueprint.budgetBytes = Math.max(budgetBytes, arrange(blueprint).totalBytes);
  }
  return blueprint;
}

/** The method's options as a user would write them. */
export function describeOptions(
  blueprint: Pick<Blueprint, "method" | "settings">,
): Record<string, OptionValue> {
  return Object.fromEntries(
    blueprint.method.options.map(({ name, choices }) => {
      const value = blueprint.settings[name];
      return [name, choices ? choices[value] : value];
    }),
  );
}
