import { sweepBudgets } from "./budgets.js";
import type { SweepFlags } from "./flags.js";
import { deliver, requireSafeToWrite } from "./output.js";

export async function sweepFile(file: string, flags: SweepFlags): Promise<void> {
  for (const path of [flags.html, flags.svg])
    if (path !== undefined) requireSafeToWrite(path, file);
  return deliver(await sweepBudgets(file, flags), file, flags);
}
