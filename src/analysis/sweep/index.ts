import { fail } from "../../errors.js";
import { clamp } from "../../structures/math.js";
import { hasNumericColumns } from "../numeric-columns.js";
import { batchesOf, isRereadable, peek, type SweepData } from "./data.js";
import { planGrid } from "./grid.js";
import { suitedMethods } from "./methods.js";
import { readSweepOptions, type SweepOptions } from "./options.js";
import { type Host, Pass } from "./pass.js";
import { DataProfile } from "./profile.js";
import type { SweepResult } from "./result.js";
import { choose, rowOf } from "./rows.js";
import type { Trial } from "./trial.js";

/** The paper's. It must be fewer than the features, or the best model has no error to compare with. */
const RECOVERY_TOP = 128;

function requireSameData(examples: number, firstExamples: number): void {
  if (firstExamples === 0) fail("MALFORMED_INPUT", "there are no examples: give at least one");
  if (examples === firstExamples) return;
  fail(
    "MALFORMED_INPUT",
    `the data had ${firstExamples} examples, then ${examples}: give the same in every pass`,
  );
}

function sharesOf(passes: Trial[][], index: number): [number, number] {
  const shareBefore = (end: number) => passes.slice(0, end).flat().length / passes.flat().length;
  return [shareBefore(index), shareBefore(index + 1)];
}

export async function runSweep(
  host: Host,
  data: SweepData,
  options: SweepOptions,
): Promise<SweepResult> {
  const settled = readSweepOptions(options);
  const { regression, seeds, forModels } = settled;
  const read = () => batchesOf(data, forModels.fields, Boolean(settled.names));
  const plan = (methods = settled.methods) =>
    planGrid(host.library, { ...settled, methods }, isRereadable(data));
  // Planned before anything is read, so that a mistake in the options costs no data.
  const planned = plan();
  const [first, firstPass] = await peek(read());
  const addsNet = !settled.methods && first !== undefined && hasNumericColumns(first);
  const { plannedRows, passes } = addsNet ? plan(suitedMethods(regression, true)) : planned;
  const profile = new DataProfile(
    regression,
    (forModels.classes ?? forModels.classesMax) !== undefined,
  );
  let recoveryTop = settled.recoveryTop;
  for (const [index, trials] of passes.entries()) {
    const pass = new Pass(host, trials, regression);
    const shares = sharesOf(passes, index);
    let examples = 0;
    for await (const batch of index === 0 ? firstPass : read()) {
      pass.learn(batch);
      if (index === 0) profile.add(batch);
      examples += batch.labels.length;
      settled.onProgress?.({ pass: index + 1, passes: passes.length, examples, shares });
    }
    requireSameData(examples, profile.examples);
    recoveryTop ||= clamp(profile.features >> 1, 1, RECOVERY_TOP);
    pass.finish(profile.features, recoveryTop);
  }
  const metric = regression ? "rmse" : "errorRate";
  const rows = plannedRows.map((row) => rowOf(row, seeds, metric));
  return {
    metric,
    examples: profile.examples,
    features: profile.features,
    baseline: profile.baseline,
    seeds,
    recoveryTop,
    passes: passes.length,
    ...choose(rows, metric, settled.within),
    rows,
  };
}
