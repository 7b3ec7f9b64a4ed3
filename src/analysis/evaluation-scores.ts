import { type Batch, readBatch, releaseRun } from "../models/batch.js";
import { Classifier } from "../models/classifier.js";
import { softenBaseScores, stretchCorrections } from "../models/personal-scores.js";
import type { Regressor } from "../models/regressor.js";
import { targetDeviation, targetMean } from "../structures/target-scale.js";

export function outputsOf(model: Classifier | Regressor): number {
  return model.store.outputs;
}

/** What `learnBatch` reports, without learning. Valid until the next call on any model. */
export function scoreBatch(model: Classifier | Regressor, batch: Batch<unknown>): Float64Array {
  const outputs = outputsOf(model);
  // Any prediction refuses a base that has learned since the model was built on it.
  if (model instanceof Classifier && model.base) model.probabilities([]);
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
  const { base } = model;
  if (base) {
    base.execute(run, false);
    softenBaseScores(run, outputs, base.activeOutputs());
  }
  if (known > 0) model.execute(run, false);
  if (base) stretchCorrections(run, outputs, base.activeOutputs());
  for (let i = 0; known < outputs && i < run.count; i++) {
    scores.fill(Number.NEGATIVE_INFINITY, i * outputs + known, (i + 1) * outputs);
  }
  releaseRun(run);
  return scores;
}
