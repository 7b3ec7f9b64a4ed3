import { type ClassifierOptions, classifier } from "kilolearn";
import type { Rows } from "./data.js";
import { mean, seeds } from "./report.js";

export const BUDGETS = ["2KiB", "8KiB", "32KiB"] as const;

/** The online error of one pass, as a mean over seeds. */
export function onlineError(rows: Rows, options: ClassifierOptions, seedCount: number): number {
  return mean(
    seeds(seedCount).map(
      (seed) => classifier({ ...options, seed }).learnBatch(rows) / rows.labels.length,
    ),
  );
}
