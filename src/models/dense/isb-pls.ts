import { fail } from "../../errors.js";
import { IsbPlsLearner, isbPlsDeclaration } from "../../learners/isb-pls.js";
import type { OptionsOf } from "../../memory/options.js";
import { requireConsistent } from "../../memory/snapshot.js";
import type { Store } from "../../memory/store.js";
import type { Values } from "../../structures/column-table.js";
import type { Feature } from "../explanations.js";
import { ChannelModel, type ChannelOptions } from "./channel-model.js";
import { createDense, denseMethod } from "./dense-model.js";
import {
  feature,
  isList,
  type Row,
  readNumberTarget,
  requireIndex,
  requireList,
  strongest,
} from "./values.js";

export interface IsbPlsOptions extends ChannelOptions, OptionsOf<typeof isbPlsDeclaration> {}

/** One number for each output. With one output, the number alone will do. */
export type Targets = number | ArrayLike<number>;

/** Sparse Bridge PLS, on a stream or in a batch. Made by `isbPls()` or `load()`. */
export class IsbPls extends ChannelModel {
  private readonly learner: IsbPlsLearner;

  /** @internal */
  constructor(store: Store) {
    super(store);
    this.learner = new IsbPlsLearner(store);
    requireConsistent(this.learner.isConsistent(), "isb-pls state");
  }

  learn(row: Row, targets: Targets): void {
    const values = this.checkRow(row);
    this.checkTargets(targets);
    this.absorb(values, targets);
    this.learner.update(values.length, false);
    this.clearWorkspace();
  }

  /** The batch form: takes in all the rows, or none, and then solves for the components. */
  learnBatch(rows: ArrayLike<Row>, targets: ArrayLike<Targets>): void {
    const checked = this.checkRows(rows);
    requireList(targets, "the list of targets", "INVALID_LABEL");
    if (targets.length !== checked.length) {
      fail(
        "INVALID_LABEL",
        `there are ${targets.length} targets: give ${checked.length}, one a row`,
      );
    }
    for (let i = 0; i < checked.length; i++) this.checkTargets(targets[i]);
    for (let i = 0; i < checked.length; i++) this.absorb(checked[i], targets[i]);
    this.converge();
  }

  /** Solves for the components of the rows learned so far, which `learn` only steps toward. */
  converge(): void {
    if (this.examples > 0) this.learner.update(this.dimension, true);
    this.clearWorkspace();
  }

  /** One number for each output. */
  predict(row: Row): number[] {
    const { learner } = this;
    const width = this.takeRow(this.checkRow(row));
    learner.moments.centre(this.row, width);
    const forecasts = Array.from({ length: this.store.settings.outputs }, (_, output) => {
      let sum = learner.moments.means[width + output];
      for (let j = 0; j < width; j++) sum += this.row[j] * learner.weight(j, output, width);
      return sum;
    });
    this.row.fill(0);
    return forecasts;
  }

  /** The channels that a component selects, with their shares in its unit direction. */
  component(index: number): Feature[] {
    requireIndex(index, this.store.settings.components, "the component");
    const width = this.dimension;
    const shares = Array.from(this.learner.directions.subarray(index * width, (index + 1) * width));
    return strongest(this.named(shares), shares, width);
  }

  /** An output's weights, the channel whose deviation moves it most first. */
  top(count = 10, output = 0): Feature[] {
    requireIndex(output, this.store.settings.outputs, "the output");
    const { learner, dimension } = this;
    const weights = Array.from({ length: dimension }, (_, j) =>
      learner.weight(j, output, dimension),
    );
    const sizes = weights.map((weight, j) => weight * learner.moments.deviation(j));
    return strongest(this.named(weights), sizes, count);
  }

  private named(weights: number[]): Feature[] {
    return weights.map((weight, id) => feature(id, this.fields.columns?.[id], weight));
  }

  private checkTargets(targets: unknown): void {
    const outputs = this.store.settings.outputs;
    const count = isList(targets) ? targets.length : 1;
    if (count !== outputs) {
      fail("INVALID_LABEL", `the row has ${count} targets: give ${outputs}, as outputs says`);
    }
    for (let k = 0; k < count; k++) readNumberTarget(isList(targets) ? targets[k] : targets);
  }

  private absorb(values: Values, targets: Targets): void {
    const width = this.takeRow(values);
    if (typeof targets === "number") this.row[width] = targets;
    else this.row.set(targets, width);
    this.learner.absorb(this.row, width);
    this.countExample(width);
  }
}

export const isbPlsMethod = denseMethod(isbPlsDeclaration, (store) => new IsbPls(store));

export function isbPls(options: IsbPlsOptions = {}): IsbPls {
  return createDense(isbPlsMethod, options);
}
