import { type Batch, readBatch } from "../models/batch.js";
import { Classifier } from "../models/classifier.js";
import type { Regressor } from "../models/regressor.js";
import { targetDeviation, targetMean } from "../structures/target-scale.js";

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
    return scores;
  }
  const known = model.activeOutputs();
  if (known > 0) {
    model.base?.execute(run, false);
    model.execute(run, false);
  }
  for (let i = 0; known < outputs && i < run.count; i++) {
    scores.fill(Number.NEGATIVE_INFINITY, i * outputs + known, (i + 1) * outputs);
  }
  return scores;
}
