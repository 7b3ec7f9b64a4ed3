import type { SweepMethod, SweepOptions } from "../../../../src/analysis/sweep/options.js";
import type { InputOptions } from "../../pipeline/readers/options.js";

type PassedOn = "budgets" | "seeds" | "within" | "recoveryTop" | "referenceBudget" | "memory";

export interface SweepFlags extends InputOptions, Pick<SweepOptions, PassedOn> {
  methods?: SweepMethod[] | "all";
  baseBudget?: string;
  after?: number[];
  set?: Record<string, unknown>;
  names?: string | false;
  json?: boolean;
  csv?: boolean;
  html?: string;
  svg?: string;
  /** The flags that say how to read the file, each as `train` would be given it. */
  reading: string[][];
}
