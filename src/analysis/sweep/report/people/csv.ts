import type { PeopleResult } from "../../people/result.js";
import { csvOf } from "../csv.js";

const FIELDS = [
  "of",
  "person",
  "model",
  "budgetBytes",
  "after",
  "examples",
  "errorRate",
  "logLoss",
  "auc",
  "rmse",
  "mae",
  "reason",
];

/** The lines of the means come first, then a line for each person, model and count of examples. */
export function peopleCsv({ comparisons, refused, tested }: PeopleResult): string {
  const means = tested[0].runs.map(({ model, budgetBytes, after }, i) => {
    const figures = comparisons.map(({ metric, base, rows }) => [
      metric,
      rows[i - 1]?.mean ?? base,
    ]);
    return { of: "everyone", model, budgetBytes, after, ...Object.fromEntries(figures) };
  });
  return csvOf(FIELDS, [
    ...means,
    ...refused.map((part) => ({ of: "everyone", model: "personal", ...part })),
    ...tested.flatMap(({ person, runs }) => runs.map((run) => ({ of: "person", person, ...run }))),
  ]);
}
