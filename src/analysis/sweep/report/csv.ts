import Papa from "papaparse";
import type { SweepResult, SweepRow } from "../result.js";

const FIELDS = [
  "name",
  "method",
  "budgetBytes",
  "seed",
  "status",
  "totalBytes",
  "engine",
  "examples",
  "errorRate",
  "logLoss",
  "auc",
  "rmse",
  "mae",
  "recovery",
  "learnMs",
  "topFeature",
  "reason",
];
/** What a spreadsheet would run as a formula, even after it has trimmed the cell. */
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/;

function recordsOf(row: SweepRow): object[] {
  if (row.status !== "ok") return [row];
  const [heaviest] = row.top;
  const topFeature = heaviest && (heaviest.name ?? `#${heaviest.id}`);
  return row.runs.map((run, i) => ({ ...row, ...run, topFeature: i === 0 ? topFeature : null }));
}

export function csvOf(fields: string[], records: object[]): string {
  const table = Papa.unparse(
    { fields, data: records },
    {
      newline: "\n",
      escapeFormulae: FORMULA,
      // Some spreadsheets split at these too, which would start a new cell inside a name.
      quotes: (value: unknown) => typeof value === "string" && /[;\t]/.test(value),
    },
  );
  return `${table}\n`;
}

/** A line for each method, budget and seed, and one for each combination that did not run. */
export function sweepCsv(result: SweepResult): string {
  return csvOf(FIELDS, result.rows.flatMap(recordsOf));
}
