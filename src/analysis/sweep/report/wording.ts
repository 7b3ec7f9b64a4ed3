import { countText, percentText, rounded } from "../../figures.js";
import type { MeasuredRow, SweepResult, SweepRow } from "../result.js";

// The words and figures that the terminal, the page and the chart share.

const UNITS = ["B", "KiB", "MiB", "GiB"];

export const SPREAD_NOTE =
  "Figures are medians over the seeds. The spread is from the best seed to the worst.";

export interface Finding {
  question: string;
  headline: string;
  detail: string;
}

type Measured = Pick<SweepResult, "metric">;

export function plural(value: number, one: string, many = `${one}s`): string {
  return `${countText(value)} ${value === 1 ? one : many}`;
}

/** Exact: in the largest unit that divides it. */
export function size(bytes: number): string {
  const power = UNITS.reduce((most, _, each) => (bytes % 1024 ** each === 0 ? each : most), 0);
  return `${countText(bytes / 1024 ** power)} ${UNITS[power]}`;
}

export function errorText({ metric }: Measured, error: number): string {
  if (metric === "errorRate") return percentText(error);
  if (error >= 1e9) return error.toExponential(3);
  return error >= 1e4 ? rounded(error, 4) : error.toPrecision(4);
}

export function errorName({ metric }: Measured): string {
  return metric === "rmse" ? "RMSE" : "error";
}

/** Empty where the seeds agree in every digit shown. */
export function spreadText(result: SweepResult, { error: { min, max } }: MeasuredRow): string {
  if (errorText(result, min) === errorText(result, max)) return "";
  return result.metric === "errorRate" ? percentText(max - min) : (max - min).toPrecision(2);
}

export function rowName({ name, budgetBytes }: SweepRow): string {
  return budgetBytes === null ? name : `${name} at ${size(budgetBytes)}`;
}

export function withinText({ metric, within }: SweepResult): string {
  const percent = rounded(100 * within, 10);
  if (metric === "rmse") return `within ${percent}% of the best`;
  return `within ${percent} ${percent === "1" ? "point" : "points"} of the best`;
}

export function scope({ examples, features, seeds, passes }: SweepResult): string {
  const about = features > 1000 ? "about " : "";
  const run = `${plural(seeds.length, "seed")}, ${plural(passes, "pass", "passes")}`;
  return `${plural(examples, "example")}, ${about}${plural(features, "feature")}, ${run}`;
}

/** The answer, the best, and the figure that any model has to beat. */
export function findings(result: SweepResult): Finding[] {
  const { smallest, best, metric } = result;
  const error = (value: number): string => `${errorText(result, value)} ${errorName(result)}`;
  return [
    {
      question: `Smallest ${withinText(result)}`,
      headline: smallest?.budgetBytes ? size(smallest.budgetBytes) : "None",
      detail: smallest
        ? `with ${smallest.name}, ${error(smallest.error.median)}`
        : "of the budgets tried",
    },
    { question: "Best", headline: error(best.error.median), detail: `with ${rowName(best)}` },
    {
      question: "A constant guess",
      headline: error(result.baseline),
      detail: `with the ${metric === "rmse" ? "mean" : "commonest label"}`,
    },
  ];
}

/** Where the answer should not be taken as it stands. */
export function cautions(result: SweepResult): string[] {
  const { smallest, passedOver, best, baseline, rows } = result;
  const budgets = rows.flatMap(({ budgetBytes }) => budgetBytes ?? []);
  const said: string[] = [];
  if (best.error.median >= baseline) {
    return ["No model beats a constant guess: check the label and the columns, or give more data."];
  }
  if (passedOver) {
    const error = `${errorText(result, passedOver.error.median)} ${errorName(result)}`;
    said.push(
      `${rowName(passedOver)} has ${error}, but it names no features and its gain is within noise.`,
    );
  }
  if (smallest && smallest.error.median >= baseline) {
    said.push("The smallest model is no better than a constant guess: ask for a closer one.");
  } else if (smallest?.budgetBytes === Math.min(...budgets)) {
    said.push("That is the smallest budget tried, so a smaller one may do too.");
  }
  if (budgets.length > 0 && (!smallest || smallest.budgetBytes === Math.max(...budgets))) {
    said.push("No smaller budget comes close, so one larger than those tried may do better.");
  }
  return said;
}

/** Why a row did not run. A budget that is too small needs only the least that would do. */
export function refusalText({ status, reason }: Pick<SweepRow, "status" | "reason">): string {
  const least = /at least (\d+) bytes/.exec(reason ?? "");
  if (status === "too-small" && least)
    return `too small: needs ${countText(Number(least[1]))} bytes`;
  return `cannot run: ${reason}`;
}

/** One sentence for each reason that some methods have no recovery error. */
export function recoveryNotes({ rows }: SweepResult): string[] {
  const names = new Map<string, Set<string>>();
  for (const { status, reason, name } of rows) {
    if (status === "ok" && reason) names.set(reason, (names.get(reason) ?? new Set()).add(name));
  }
  return [...names].map(([why, who]) => `No recovery error for ${[...who].join(", ")}: ${why}.`);
}
