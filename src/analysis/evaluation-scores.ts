import type { Run } from "../learners/learner.js";
import { type Batch, readBatch, releaseRun } from "../models/batch.js";
import { Classifier } from "../models/classifier.js";
import type { Regressor } from "../models/regressor.js";
import { targetDeviation, targetMean } from "../structures/target-scale.js";

/** What a classifier does around its learner, for a base model. */
interface ScoringSteps {
  startScores(run: Run): void;
  finishScores(run: Run): void;
}

export function outputsOf(model: Classifier | Regressor): number {
  return model.store.outputs;
}

/** What `learnBatch` reports, without learning. Valid until the next call on any model. */
export function scoreBatch(model: Classifier | Regressor, batch: Batch<unknown>): Float64Array {
  const outputs = outputsOf(model);
  const run = readBatch(batch, outputs, undefined);
  const scores = run.scores.subarray(0, run.count * outputs).fill(0);
  if (!(model instanceof Classifier)) {
    model.execute(run, false);
    const scale = model.store.parts.targetScale as Float64Array;
    const [mean, deviation] = [targetMean(scale), targetDeviation(scale)];
    for (let i = 0; i < run.count; i++) scores[i] = mean + deviation * scores[i];
    releaseRun(run);
    return scores;
  }
  const known = model.activeOutputs();
  const steps = model as unknown as ScoringSteps;
  steps.startScores(run);
  if (known > 0) model.execute(run, false);
  steps.finishScores(run);
  for (let i = 0; known < outputs && i < run.count; i++) {
    scores.fill(Number.NEGATIVE_INFINITY, i * outputs + known, (i + 1) * outputs);
  }
  releaseRun(run);
  return scores;
}
