import { fail } from "../../../../src/errors.js";
import { sweepBudgets } from "./budgets.js";
import type { SweepFlags } from "./flags.js";
import { deliver, requireSafeToWrite } from "./output.js";
import { sweepByPerson } from "./people.js";

export async function sweepFile(file: string, flags: SweepFlags): Promise<void> {
  const { html, svg, by, after, baseBudget } = flags;
  if (by === undefined && (after ?? baseBudget) !== undefined) {
    fail("INVALID_OPTION", "--after and --base-budget are for a sweep by person: give --by too");
  }
  for (const path of [html, svg]) if (path !== undefined) requireSafeToWrite(path, file);
  const report = by === undefined ? sweepBudgets(file, flags) : sweepByPerson(file, by, flags);
  return deliver(await report, file, flags);
}
