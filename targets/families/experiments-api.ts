import type { SweepData } from "../../src/analysis/sweep/data.js";
import { runSweep } from "../../src/analysis/sweep/index.js";
import type { SweepOptions } from "../../src/analysis/sweep/options.js";
import type { SweepResult } from "../../src/analysis/sweep/result.js";
import { library } from "../../src/models/library.js";
import { registry } from "../registry.js";

export { type Evaluation, type Evaluator, evaluator } from "../../src/analysis/evaluation.js";
export { type Stability, type StabilityOptions, stability } from "../../src/analysis/stability.js";
export type { SweepRow } from "../../src/analysis/sweep/result.js";
export type { SweepData, SweepOptions, SweepResult };

/** Learns the data with many methods, budgets and seeds, to find how few bytes are enough. */
export function sweep(data: SweepData, options: SweepOptions = {}): Promise<SweepResult> {
  return runSweep({ library: library(registry), nowMs: () => performance.now() }, data, options);
}
