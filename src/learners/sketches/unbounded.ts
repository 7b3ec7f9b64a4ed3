// unbounded, the yardstick of Tai, Sharan, Bailis and Valiant,
// "Sketching Linear Classifiers over Data Streams" (2018): plain online logistic regression.
//
// Update: descent.ts's step, on an exact weight for every feature.

import type { Example } from "../../features/example.js";
import { BINARY, MULTICLASS, part } from "../../memory/layout.js";
import { reshape } from "../../memory/reshape.js";
import type { Store } from "../../memory/store.js";
import { IdTable, idTableParts } from "../../structures/id-table.js";
import { initialiseScale } from "../../structures/lazy-scale.js";
import { saturate } from "../../structures/math.js";
import type { Method } from "../learner.js";
import { descend, descentOptions, descentParts, type Weights } from "./descent.js";
import { sizeOption } from "./sizes.js";

/** Every id seen, with one weight per class. The buffer doubles whenever it is full. */
class GrowingTable {
  readonly store: Store;
  table: IdTable;
  weights: Float32Array;

  constructor(store: Store) {
    this.store = store;
    this.table = new IdTable(store, "feature");
    this.weights = store.parts.weights as Float32Array;
  }

  /** Grows, if it has to, so that all of an example's ids fit. */
  reserve({ ids, start, end }: Example): void {
    let needed = this.table.size();
    let capacity = this.table.capacity;
    if (needed + end - start <= capacity) return;
    for (let i = start; i < end; i++) if (this.table.find(ids[i]) < 0) needed++;
    if (needed <= capacity) return;
    while (capacity < needed) capacity *= 2;
    reshape(this.store, { capacity });
    this.table = new IdTable(this.store, "feature");
    this.table.reindex();
    this.weights = this.store.parts.weights as Float32Array;
  }
}

class ExactWeights implements Weights {
  private readonly shared: GrowingTable;
  private readonly output: number;

  constructor(shared: GrowingTable, output: number) {
    this.shared = shared;
    this.output = output;
  }

  dot({ ids, values, start, end }: Example): number {
    let sum = 0;
    for (let i = start; i < end; i++) sum += this.weightOf(ids[i]) * values[i];
    return sum;
  }

  add({ ids, values, start, end }: Example, step: number): void {
    const { table, weights } = this.shared;
    for (let i = start; i < end; i++) {
      const slot = table.find(ids[i]);
      const cell = this.cellOf(slot < 0 ? table.add(ids[i]) : slot);
      weights[cell] = saturate(weights[cell] + step * values[i]);
    }
  }

  weightOf(id: number): number {
    const slot = this.shared.table.find(id);
    return slot < 0 ? 0 : this.shared.weights[this.cellOf(slot)];
  }

  each(scale: number, visit: (id: number, weight: number) => void): void {
    const { table, weights } = this.shared;
    for (let slot = 0; slot < table.size(); slot++) {
      visit(table.ids[slot], scale * weights[this.cellOf(slot)]);
    }
  }

  isConsistent(): boolean {
    return this.output > 0 || this.shared.table.isConsistent();
  }

  private cellOf(slot: number): number {
    return slot * this.shared.store.outputs + this.output;
  }
}

export const unbounded = {
  kind: "learner",
  name: "unbounded",
  code: 9,
  summary: "A weight for every feature, with no budget: the yardstick for experiments",
  tasks: [BINARY, MULTICLASS],
  unbounded: true,
  options: [...descentOptions(), sizeOption("capacity", 256)],
  layout: ({ settings, outputs }) => [
    ...descentParts(0, outputs, () => [part("weights", Float32Array, settings.capacity)]),
    ...idTableParts("feature", settings.capacity),
  ],
  initialise: initialiseScale,
  open(store) {
    const shared = new GrowingTable(store);
    const weights = Array.from({ length: store.outputs }, (_, k) => new ExactWeights(shared, k));
    const learner = descend(store, weights, ["weights"]);
    return {
      ...learner,
      learn(example, target, weight, scores, scratch) {
        shared.reserve(example);
        learner.learn(example, target, weight, scores, scratch);
      },
    };
  },
} as const satisfies Method;
