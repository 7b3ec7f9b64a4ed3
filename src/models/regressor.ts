import { fail, show } from "../errors.js";
import type { Input } from "../features/encode.js";
import { standardiseTarget, targetDeviation, targetMean } from "../structures/target-scale.js";
import { type Batch, readBatch, readWeight, releaseRun, requireRoomForScores } from "./batch.js";
import { type Contribution, type Feature, SparseModel } from "./sparse-model.js";

function readTarget(target: unknown): number {
  if (typeof target !== "number" || !(Math.abs(target) <= 1e100)) {
    fail("INVALID_LABEL", `the target is ${show(target)}: give a finite number within ±1e100`);
  }
  return target;
}

/** Learns to predict a number, of any scale. Made by `regressor()` or `load()`. */
export class Regressor extends SparseModel {
  /** Learns one example. `weight` says how much it counts, 1 by default. */
  learn(input: Input, target: number, weight = 1): void {
    const run = this.runOf(this.encode(input));
    run.weights[0] = readWeight(weight);
    run.targets[0] = standardiseTarget(this.#scale(), readTarget(target));
    this.clearScores(run);
    this.execute(run, true);
    this.keepNamesOfInput(input);
  }

  /**
   * Learns many sparse examples, as `learn` would one by one, or refuses them all. `predictions`
   * is filled with what the model predicted just before it learned each.
   */
  learnBatch(batch: Batch<number>, predictions?: Float64Array): void {
    const run = readBatch(batch, 2, this.kernel);
    requireRoomForScores(predictions, run.count);
    for (let i = 0; i < run.count; i++) run.targets[i] = readTarget(batch.labels[i]);
    const scale = this.#scale();
    // Each prediction needs the scale of its own moment. The second half of the scores is free.
    for (let i = 0; i < run.count; i++) {
      if (predictions) predictions[i] = targetMean(scale);
      run.scores[run.count + i] = targetDeviation(scale);
      run.targets[i] = standardiseTarget(scale, run.targets[i]);
    }
    this.clearScores(run);
    this.execute(run, true);
    for (let i = 0; predictions && i < run.count; i++) {
      predictions[i] += run.scores[run.count + i] * run.scores[i];
    }
    this.keepNamesOfRun(run, batch.nameOf);
    releaseRun(run);
  }

  predict(input: Input): number {
    const run = this.runOf(this.encode(input));
    this.clearScores(run);
    this.execute(run, false);
    return targetMean(this.#scale()) + targetDeviation(this.#scale()) * run.scores[0];
  }

  /** The features that weigh most, in the target's units. */
  top(count = 10): Feature[] {
    return this.heaviest(count, 0, targetDeviation(this.#scale()));
  }

  /** What each of an example's features adds to the prediction, largest first. */
  explain(input: Input): Contribution[] {
    return this.contributions(input, 0, [
      { learner: this.learner, scale: targetDeviation(this.#scale()) },
    ]);
  }

  /** @internal */
  activeOutputs(): number {
    return 1;
  }

  #scale(): Float64Array {
    return this.store.parts.targetScale as Float64Array;
  }
}
