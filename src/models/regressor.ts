import type { Input } from "../features/input.js";
import type { Run } from "../learners/learner.js";
import type { Engine } from "../memory/blueprint.js";
import type { Store } from "../memory/store.js";
import {
  inUnitsOf,
  openTargetScale,
  readTarget,
  standardiseTarget,
  type TargetScale,
  targetDeviation,
  targetMean,
  unitOf,
} from "../structures/target-scale.js";
import {
  type Batch,
  readWeight,
  readWeights,
  requireLabels,
  requireRoomForScores,
} from "./batch.js";
import { type Contribution, contributionsOf, type Feature, heaviest } from "./explanations.js";
import { migrate } from "./migration.js";
import { requireUnchangedBase } from "./model.js";
import { keepNamesOfInput } from "./names.js";
import { SparseModel } from "./sparse-model.js";
import { Workspace } from "./workspace.js";

/** Learns to predict a number, of any scale. Made by `regressor()` or `load()`. */
export class Regressor extends SparseModel {
  /** @internal */
  readonly base: Regressor | undefined;
  readonly #baseExamples: number | undefined;
  /** A personal part learns in its base's units, which stand still. */
  readonly #scale: TargetScale;

  /** @internal */
  constructor(store: Store, engine: Engine, base?: Regressor) {
    super(store, engine, base);
    this.base = base;
    this.#baseExamples = base?.examples;
    this.#scale = openTargetScale((base ?? this).store);
  }

  /** Learns one example. `weight` says how much it counts, 1 by default. */
  learn(input: Input, target: number, weight = 1): void {
    const workspace = Workspace.take();
    const run = this.runOfInput(input, workspace);
    run.weights[0] = readWeight(weight);
    run.targets[0] = readTarget(target);
    this.#updateInUnits(run, workspace);
    keepNamesOfInput(this, workspace.encoder.origins);
    workspace.release();
  }

  /**
   * Learns many sparse examples, as `learn` would one by one, or refuses them all. `predictions`
   * is filled with what the model predicted just before it learned each.
   */
  learnBatch(batch: Batch<number>, predictions?: Float64Array): void {
    requireLabels(batch);
    const workspace = Workspace.take();
    const run = this.runOfBatch(batch, workspace);
    readWeights(batch, run);
    requireRoomForScores(predictions, run.count);
    const { labels } = batch;
    for (let i = 0; i < run.count; i++) run.targets[i] = readTarget(labels[i]);
    this.learnAndName(run, batch.nameOf, () => this.#updateInUnits(run, workspace));
    predictions?.set(run.scores.subarray(0, run.count));
    workspace.release();
  }

  predict(input: Input): number {
    return this.scoresOf(input)[0];
  }

  /** The features that weigh most, in the target's units. */
  top(count = 10): Feature[] {
    return heaviest({ model: this, scale: this.#unit() }, 0, count);
  }

  /** What each of an example's features adds to the prediction, largest first. */
  explain(input: Input): Contribution[] {
    const workspace = Workspace.take();
    const run = this.runOfInput(input, workspace);
    requireUnchangedBase(this.base, this.#baseExamples);
    const models = this.base ? [this, this.base] : [this];
    const terms = models.map((model) => ({ model, scale: this.#unit() }));
    const contributions = contributionsOf(terms, 0, run, workspace);
    workspace.release();
    return contributions;
  }

  /** @internal */
  activeOutputs(): number {
    return 1;
  }

  /** @internal */
  protected score(run: Run, workspace: Workspace): void {
    const { scores, count } = run;
    this.#startScores(run, workspace);
    this.addScores(run, workspace);
    const mean = targetMean(this.#scale);
    const deviation = this.#unit();
    for (let i = 0; i < count; i++) scores[i] = mean + deviation * scores[i];
  }

  #unit(): number {
    return (this.base ? unitOf : targetDeviation)(this.#scale);
  }

  #startScores(run: Run, workspace: Workspace): void {
    requireUnchangedBase(this.base, this.#baseExamples);
    run.scores.fill(0, 0, run.count);
    this.base?.addScores(run, workspace);
  }

  /** Takes targets in the user's units, and leaves scores in them: each at the scale of its moment. */
  #updateInUnits(run: Run, workspace: Workspace): void {
    const { targets, scores, count } = run;
    const scale = this.#scale;
    this.#startScores(run, workspace);
    if (count > 0) migrate(this.store);
    const scales = workspace.spare(2 * count);
    for (let i = 0; i < count; i++) {
      scales[2 * i] = targetMean(scale);
      scales[2 * i + 1] = this.#unit();
      targets[i] = this.base
        ? inUnitsOf(scale, targets[i])
        : standardiseTarget(scale, targets[i], run.weights[i], this.examples + i);
    }
    this.update(run, workspace);
    for (let i = 0; i < count; i++) scores[i] = scales[2 * i] + scales[2 * i + 1] * scores[i];
  }
}
