import { sqrt } from "../../structures/math.js";
import type { PlannedRow } from "./grid.js";
import { keepsIds } from "./methods.js";
import { TOP_SHOWN } from "./pass.js";
import type { MeasuredRow, Spread, SweepResult, SweepRow } from "./result.js";
import type { Measurement } from "./trial.js";

function spreadOf(values: number[]): Spread {
  const sorted = [...values].sort((a, b) => a - b);
  const last = sorted.length - 1;
  const median = (sorted[last >> 1] + sorted[(last + 1) >> 1]) / 2;
  return { median, min: sorted[0], max: sorted[last] };
}

export function rowOf(
  planned: PlannedRow,
  seeds: number[],
  metric: SweepResult["metric"],
): SweepRow {
  const { combination, trials } = planned;
  const refusal = planned.refusal ?? trials.find((trial) => trial.refusal)?.refusal;
  if (refusal) {
    const status = refusal.code === "BUDGET_TOO_SMALL" ? "too-small" : "unsupported";
    return { ...combination, status, reason: refusal.message };
  }
  const measurements = trials.map((trial) => trial.measurement as Measurement);
  const recoveries = trials.map((trial) => trial.recovery);
  const reason = recoveries.find((recovery) => typeof recovery === "string") ?? null;
  const runs = measurements.map(({ evaluation, learnMs }, i) => ({
    seed: seeds[i],
    ...evaluation,
    recovery: reason === null ? (recoveries[i] as number) : null,
    learnMs,
  }));
  const learnMs = spreadOf(runs.map((run) => run.learnMs)).median;
  return {
    ...combination,
    status: "ok",
    totalBytes: measurements[0].totalBytes,
    engine: measurements[0].engine,
    error: spreadOf(runs.map((run) => run[metric] as number)),
    recovery: reason === null ? spreadOf(recoveries as number[]) : null,
    reason,
    // Some hosts hold their clock still while a program computes.
    examplesPerSecond: learnMs > 0 ? Math.round((1000 * runs[0].examples) / learnMs) : null,
    top: measurements[0].top.slice(0, TOP_SHOWN),
    runs,
  };
}

/** Error rates are ratios of whole numbers, and one just at the limit must not be rounded out. */
const ROUNDING = 1 + 1e-12;

/** Chance alone moves a figure by this many standard errors about one time in twenty. */
const STANDARD_ERRORS = 2;

/** Whether other seeds, or another sample of the data, could well take away a row's lead. */
function isLeadNoise(leader: MeasuredRow, rival: MeasuredRow, metric: SweepResult["metric"]) {
  const [error, { examples }] = [leader.error.median, leader.runs[0]];
  const variance = metric === "rmse" ? (error * error) / 2 : error * (1 - error);
  const chance = STANDARD_ERRORS * sqrt(variance / examples);
  return rival.error.median - error <= chance || rival.error.min <= leader.error.max;
}

export function choose(all: SweepRow[], metric: SweepResult["metric"], within: number) {
  const rows = all.filter((row) => row.status === "ok");
  const byError = (a: MeasuredRow, b: MeasuredRow): number => a.error.median - b.error.median;
  const byBudget = (a: MeasuredRow, b: MeasuredRow): number =>
    (a.budgetBytes ?? a.totalBytes) - (b.budgetBytes ?? b.totalBytes);
  const [best] = [...rows].sort((a, b) => byError(a, b) || byBudget(a, b));
  const errorMax = best.error.median + within * (metric === "rmse" ? best.error.median : 1);
  const close = rows
    .filter((row) => row.budgetBytes !== null && row.error.median <= errorMax * ROUNDING)
    .sort((a, b) => byBudget(a, b) || byError(a, b));
  const namers = rows.filter(({ method, budgetBytes }) => keepsIds(method) && budgetBytes !== null);
  const earnsItsPlace = (row: MeasuredRow): boolean =>
    keepsIds(row.method) ||
    !namers.some((rival) => byBudget(rival, row) <= 0 && isLeadNoise(row, rival, metric));
  const smallest = close.find(earnsItsPlace) ?? close.at(0) ?? null;
  const isFirst = !smallest || smallest === close[0];
  return { within, errorMax, best, smallest, ...(!isFirst && { passedOver: close[0] }) };
}
