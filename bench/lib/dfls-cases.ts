import type { Dfls, DflsOptions } from "kilolearn";

/** Each loss and penalty of the DFLS paper. `groupSize` is not an option of the model. */
export const DFLS_CASES: Record<string, DflsOptions & { groupSize?: number }> = {
  "Ridge logistic": { loss: "logistic", l2: 0.01 },
  "Ridge Poisson": { loss: "poisson", l2: 0.01 },
  "Ridge gamma": { loss: "gamma", l2: 0.01 },
  "Group Lasso": { l2: 0, l1: 0.1, groupSize: 5 },
  "lp, p = 0.5": { l2: 0, lp: 0.02, power: 0.5 },
  "lp, p = 1.5": { l2: 0, lp: 0.05, power: 1.5 },
  "lp, p = 4": { l2: 0, lp: 0.05, power: 4 },
};

export function groupsOf(columns: unknown[], groupSize = 1): { groupSizes: number[] } {
  return { groupSizes: Array(columns.length / groupSize).fill(groupSize) };
}

/** The length of the difference from an intercept and weights. */
export function gapTo(model: Dfls, expected: number[]): number {
  const actual = [model.intercept, ...model.features.map(({ weight }) => weight)];
  if (actual.length !== expected.length) throw new Error("the fits have different features");
  return Math.hypot(...actual.map((value, j) => value - expected[j]));
}
