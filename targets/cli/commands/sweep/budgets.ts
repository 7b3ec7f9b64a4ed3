import { sweepLines } from "../../../../src/analysis/sweep/report/plain.js";
import { sweep } from "../../../entries/index.js";
import { openExamples } from "../../pipeline/examples.js";
import type { SweepFlags } from "./flags.js";
import type { Report } from "./output.js";
import { watch } from "./progress.js";

/** Methods by budgets by seeds. */
export async function sweepBudgets(file: string, flags: SweepFlags): Promise<Report> {
  const { methods, budgets, seeds, within, recoveryTop, referenceBudget, memory, engine } = flags;
  const input = await openExamples(file, flags);
  const { batches, onProgress } = await watch(file, flags, input);
  const result = await sweep(input.rereadable ? batches : batches(), {
    ...input.modelOptions,
    ...{ budgets, seeds, within, recoveryTop, referenceBudget, memory, engine, onProgress },
    methods,
    options: flags.set,
    names: flags.names ?? input.modelOptions.names,
    regression: input.regression,
  });
  const train = { file, flags: flags.reading, names: flags.names };
  const reports = () => import("../../../entries/report.js");
  return {
    json: { ...result, skippedRows: input.skippedRows },
    lines: () => sweepLines(result, train),
    csv: async () => (await reports()).sweepCsv(result),
    svg: async () => (await reports()).sweepChart(result),
    html: async (title) => (await reports()).sweepHtml(result, { title, train }),
  };
}
