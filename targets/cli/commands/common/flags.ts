import type { Engine } from "../../../../src/memory/blueprint.js";
import type { InputOptions } from "../../pipeline/readers/options.js";

export interface ModelFlags {
  budget?: string;
  method?: string;
  seed?: number;
  set?: Record<string, unknown>;
  engine?: Engine;
}

export interface ViewFlags {
  base?: string;
  top: number;
  json?: boolean;
}

export interface TrainFlags extends ModelFlags, InputOptions, ViewFlags {
  test?: string;
  resume?: string;
  save?: string;
  rebase?: boolean;
  names?: string | false;
}

export interface PredictFlags extends InputOptions, Partial<ViewFlags> {
  choose?: boolean;
}

/** The library's options, for the flags that were given. */
export function modelOptionsOf(flags: ModelFlags): Record<string, unknown> {
  const { budget, method, seed, engine } = flags;
  const given = Object.entries({ budget, method, seed, engine });
  return { ...flags.set, ...Object.fromEntries(given.filter(([, value]) => value !== undefined)) };
}
