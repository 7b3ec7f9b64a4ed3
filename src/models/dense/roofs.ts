import { RoofsLearner, type roofsDeclaration } from "../../learners/roofs/index.js";
import type { OptionsOf } from "../../memory/options.js";
import { requireConsistent } from "../../memory/snapshot.js";
import type { Store } from "../../memory/store.js";
import type { ColumnMatrix } from "../../structures/column-matrix.js";
import type { Arrival, Columns } from "./arrivals.js";
import { type ArrivalOptions, ColumnModel } from "./column-model.js";
import type { DenseOptions } from "./dense-model.js";
import { type Row, readNumberTarget } from "./values.js";

export interface RoofsOptions extends DenseOptions, OptionsOf<typeof roofsDeclaration> {}

/** Robust regression that selects among arriving features. Made by `roofs()` or `load()`. */
export class Roofs extends ColumnModel {
  private readonly learner: RoofsLearner;

  /** @internal */
  constructor(store: Store, matrix: ColumnMatrix) {
    super(store, matrix);
    this.learner = new RoofsLearner(store, this.table, this.shape.features);
    requireConsistent(this.learner.isConsistent(), "roofs state");
  }

  /** The rows, from 0, whose targets it holds to be corrupted. */
  get corruptedRows(): number[] {
    const rows = Array.from({ length: this.examples }, (_, row) => row);
    return rows.filter((row) => this.learner.corrupted[row]);
  }

  get corruptedShare(): number {
    return this.corruptedRows.length / Math.max(1, this.examples);
  }

  /** Starts anew on these targets, with any features that are at hand. Returns their ids. */
  fit(columns: Columns, targets: ArrayLike<number>, options: ArrivalOptions = {}): number[] {
    const read = this.checkTargets(targets, readNumberTarget);
    const arrivals = this.checkColumns(columns, options, read.length);
    this.restart(read);
    this.learner.start();
    return this.offer(arrivals);
  }

  /**
   * Offers more features of the same rows, which it takes a batch at a time, and returns their ids.
   * One whose id or name it holds already is passed over, so a second pass can offer them all again.
   */
  addFeatures(columns: Columns, options: ArrivalOptions = {}): number[] {
    return this.offer(this.checkColumns(columns, options));
  }

  predict(row: Row): number {
    return this.score(row);
  }

  private offer(arrivals: Arrival[]): number[] {
    const { table } = this;
    const { batchSize } = this.shape;
    const ids: number[] = [];
    for (let start = 0; start < arrivals.length; start += batchSize) {
      const before = table.slots;
      const held = this.slotsByKey();
      for (const { id, name, values } of arrivals.slice(start, start + batchSize)) {
        const slot = held.get(name) ?? held.get(id);
        if (slot === undefined) table.append(values, id, name, true);
        ids.push(slot === undefined ? id : table.ids[slot]);
      }
      if (table.slots > before) this.learner.substitute(table.slots - before);
    }
    this.clearWorkspace();
    return ids;
  }
}
