import { countText, rounded } from "../../figures.js";
import type { MeasuredRow, SweepResult, SweepRow } from "../result.js";
import { errorName, errorText, refusalText, size, spreadText } from "./wording.js";

/** A line of the full table. One that did not run has a `refusal` in place of its figures. */
export interface TableLine {
  row: SweepRow;
  cells: string[];
  refusal?: string;
}

export function headings(result: SweepResult): string[] {
  return ["method", "budget", "bytes", errorName(result), "spread", "recovery", "examples/s"];
}

function figures(result: SweepResult, row: MeasuredRow): string[] {
  const speed = row.examplesPerSecond;
  return [
    countText(row.totalBytes),
    errorText(result, row.error.median),
    spreadText(result, row),
    row.recovery?.median.toFixed(3) ?? "none",
    speed === null ? "" : countText(Number(rounded(speed, 2))),
  ];
}

/** A method that refuses every budget for one reason takes one line. */
export function linesOf(result: SweepResult): TableLine[] {
  return result.rows.flatMap((row): TableLine[] => {
    const budget = row.budgetBytes === null ? "none" : size(row.budgetBytes);
    if (row.status === "ok") return [{ row, cells: [row.name, budget, ...figures(result, row)] }];
    const kin = result.rows.filter(({ name }) => name === row.name);
    const alike = kin.length > 1 && kin.every(({ reason }) => reason === row.reason);
    if (alike && row !== kin[0]) return [];
    return [{ row, cells: [row.name, alike ? "any" : budget], refusal: refusalText(row) }];
  });
}
