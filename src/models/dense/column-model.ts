import { fail, show } from "../../errors.js";
import { isRecord } from "../../features/input.js";
import type { Engine } from "../../memory/blueprint.js";
import { requireConsistent } from "../../memory/snapshot.js";
import type { Store } from "../../memory/store.js";
import { type ColumnMatrix, PlainColumnMatrix } from "../../structures/column-matrix.js";
import { ColumnTable, isPresent } from "../../structures/column-table.js";
import { sqrt } from "../../structures/math.js";
import type { Feature } from "../explanations.js";
import { type Arrival, readArrivals } from "./arrivals.js";
import { DenseModel } from "./dense-model.js";
import {
  feature,
  isList,
  isReading,
  own,
  type Row,
  refuseReading,
  requireList,
  strongest,
} from "./values.js";

export interface ArrivalOptions {
  /** Where each feature is in the rows given to `predict`. By default they count up from 0. */
  ids?: ArrayLike<number>;
}

/** The parts that outlast a new `fit`. */
const SETTLED_PARTS = ["header", "options", "fields"];

/** A model of fixed rows whose features change. `examples` is the number of rows. */
export abstract class ColumnModel extends DenseModel {
  /** @internal */
  readonly table: ColumnTable;

  /** @internal */
  constructor(store: Store, matrix: ColumnMatrix) {
    super(store);
    this.table = new ColumnTable(store, matrix);
    requireConsistent(this.table.isConsistent() && this.table.rows === this.examples, "sizes");
  }

  override get engine(): Engine {
    return this.table.matrix instanceof PlainColumnMatrix ? "js" : "wasm";
  }

  /** Every feature that it holds, by id, with its weight in its own units. */
  get features(): Feature[] {
    return this.slotFeatures().sort((a, b) => a.id - b.id);
  }

  get intercept(): number {
    const { means } = this.table;
    return this.slotFeatures().reduce(
      (rest, { weight }, i) => rest - weight * means[i + 1],
      this.centreScore(),
    );
  }

  /** The features that have a weight, the one whose deviation moves the score most first. */
  top(count = 10): Feature[] {
    const { columns, rows, weights } = this.table;
    const features = this.slotFeatures();
    const sizes = features.map((_, i) => {
      const column = columns.subarray((i + 1) * rows, (i + 2) * rows);
      return weights[i + 1] * sqrt(column.reduce((sum, value) => sum + value * value, 0));
    });
    return strongest(features, sizes, count);
  }

  /** @internal The score of a row of means. */
  protected centreScore(): number {
    return this.table.weights[0];
  }

  /** @internal */
  protected score(row: Row): number {
    const { table } = this;
    if (!isList(row) && !isRecord(row)) {
      fail("INVALID_EXAMPLE", `the row is ${show(row)}: give an array by id, or an object by name`);
    }
    let score = this.centreScore();
    let found = table.slots < 2;
    for (let slot = 1; slot < table.slots; slot++) {
      const key = isList(row) ? table.ids[slot] : table.nameOf(slot) || table.ids[slot];
      if (isList(row) && table.ids[slot] >= row.length) {
        fail("INVALID_EXAMPLE", `the row has ${row.length} values: give one at id ${key} too`);
      }
      const value = isList(row) ? row[key as number] : own(row, String(key));
      if (!isReading(value)) refuseReading(value, `feature ${show(key)}`);
      found ||= isList(row) || Object.hasOwn(row, key);
      if (isPresent(value)) {
        score += table.weights[slot] * table.scales[slot] * (value - table.means[slot]);
      }
    }
    if (!found) fail("INVALID_EXAMPLE", "the row has none of the model's features: give some");
    return score;
  }

  /** @internal */
  protected checkTargets(targets: unknown, read: (target: unknown) => number): number[] {
    requireList(targets, "the list of targets", "INVALID_LABEL");
    const most = this.table.targets.length;
    if (targets.length < 2) fail("INVALID_LABEL", "there are too few targets: give two or more");
    if (targets.length > most) {
      fail(
        "LIMIT_EXCEEDED",
        `there are ${targets.length} rows and the model holds ${most}: raise rows or the budget`,
      );
    }
    return Array.from(targets, (target) => read(target));
  }

  /** @internal For a new fit of `newRows` rows, or else for the present one. */
  protected checkColumns(columns: unknown, options: unknown, newRows?: number): Arrival[] {
    const { rows, nextId, nameBytes } = this.table;
    if (!newRows && rows === 0) fail("UNSUPPORTED", "the model has no rows yet: call fit() first");
    if (!isRecord(options))
      fail("INVALID_OPTION", `the options are ${show(options)}: give an object`);
    const table = newRows ? { rows: newRows, nextId: 0, nameBytes } : { rows, nextId, nameBytes };
    return readArrivals(columns, options.ids, table);
  }

  /** @internal The slot of each feature, under its id and under its name. */
  protected slotsByKey(): Map<unknown, number> {
    const slots = new Map<unknown, number>();
    this.slotFeatures().forEach(({ id, name }, i) => {
      slots.set(id, i + 1).set(name ?? id, i + 1);
    });
    return slots;
  }

  /** @internal */
  protected restart(targets: number[]): void {
    for (const [name, view] of Object.entries(this.store.parts)) {
      if (!SETTLED_PARTS.includes(name)) view.fill(0);
    }
    this.table.start(targets);
    this.store.examples[0] = targets.length;
  }

  private slotFeatures(): Feature[] {
    const { table } = this;
    return Array.from(table.ids.subarray(1, table.slots), (id, i) =>
      feature(id, table.nameOf(i + 1), table.weights[i + 1] * table.scales[i + 1] || 0),
    );
  }
}
