import { fail } from "../../errors.js";
import { RapLearner, rapDeclaration } from "../../learners/rap/index.js";
import type { OptionsOf } from "../../memory/options.js";
import { requireConsistent } from "../../memory/snapshot.js";
import type { Store } from "../../memory/store.js";
import { dot } from "../../structures/linear-algebra.js";
import { sigmoid } from "../../structures/math.js";
import type { Feature } from "../explanations.js";
import { ChannelModel, type ChannelOptions } from "./channel-model.js";
import { createDense, denseMethod } from "./dense-model.js";
import { feature, type Row, readBinaryTarget, readNumberTarget, strongest } from "./values.js";

export interface RapOptions extends ChannelOptions, OptionsOf<typeof rapDeclaration> {}

/** A streaming Lasso that tunes its own penalty. Made by `rap()` or `load()`. */
export class Rap extends ChannelModel {
  private readonly learner: RapLearner;

  /** @internal */
  constructor(store: Store) {
    super(store);
    this.learner = new RapLearner(store);
    requireConsistent(this.learner.isConsistent(), "rap state");
  }

  /** The present penalty, on the weights of standardised channels. */
  get penalty(): number {
    return this.learner.penalty;
  }

  /** One for each channel, in its own units. */
  get weights(): number[] {
    return Array.from(this.learner.weights.subarray(0, this.dimension));
  }

  get intercept(): number {
    const { moments, weights } = this.learner;
    return moments.means[this.dimension] - dot(moments.means, 0, weights, 0, this.dimension);
  }

  learn(row: Row, target: number | boolean): void {
    const values = this.checkRow(row);
    const read = this.learner.logistic ? readBinaryTarget(target) : readNumberTarget(target);
    this.learner.learn(this.row, this.takeRow(values), read);
    this.countExample(values.length);
    this.clearWorkspace();
    this.store.parts.active.fill(0);
  }

  /** The target, or under the logistic loss the likelier of 1 and 0. */
  predict(row: Row): number {
    const score = this.score(row);
    return this.learner.logistic ? Number(score >= 0) : score;
  }

  /** Of the label 1, under the logistic loss. */
  probability(row: Row): number {
    if (!this.learner.logistic) fail("UNSUPPORTED", 'probability() needs loss: "logistic"');
    return sigmoid(this.score(row));
  }

  /** The selected channels, the one whose deviation moves the score most first. */
  top(count = 10): Feature[] {
    const weights = this.weights;
    return strongest(
      weights.map((weight, id) => feature(id, this.fields.columns?.[id], weight)),
      weights.map((weight, id) => weight * this.learner.moments.deviation(id)),
      count,
    );
  }

  private score(row: Row): number {
    const score = this.learner.score(this.row, this.takeRow(this.checkRow(row)));
    this.row.fill(0);
    return score;
  }
}

export const rapMethod = denseMethod(rapDeclaration, (store) => new Rap(store));

export function rap(options: RapOptions = {}): Rap {
  return createDense(rapMethod, options);
}
