import { fail, show } from "../../errors.js";
import { isRecord } from "../../features/input.js";
import { requireConsistent } from "../../memory/snapshot.js";
import type { Store } from "../../memory/store.js";
import type { Values } from "../../structures/column-table.js";
import { DenseModel, type DenseOptions } from "./dense-model.js";
import { isList, isReading, own, refuseReading, requireList } from "./values.js";

export interface ChannelOptions extends DenseOptions {
  /** The channels' names, which count in the budget. Rows may then be objects. */
  columns?: readonly string[];
}

/** A model of a stream of rows that all have the same channels. */
export abstract class ChannelModel extends DenseModel {
  /** @internal The channels of the row at hand, with NaN where one is missing. */
  protected readonly row: Float64Array;
  private readonly capacity: number;

  /** @internal */
  constructor(store: Store) {
    super(store);
    this.row = store.parts.row as Float64Array;
    this.capacity = this.shape.dimension;
    const { dimension } = store.settings;
    const width = store.parts.width[0];
    const fits = width <= this.capacity && (width === 0 || (dimension || width) === width);
    const named = (this.fields.columns?.length ?? dimension) === dimension;
    requireConsistent(fits && named && width > 0 === this.examples > 0, "channels");
  }

  /** How many channels a row has: 0 while that is left to the first. */
  get dimension(): number {
    return this.store.parts.width[0] || this.store.settings.dimension;
  }

  get columns(): string[] | undefined {
    return this.fields.columns?.slice();
  }

  /** @internal Refuses a row that cannot be read, and otherwise gives it by position. */
  protected checkRow(input: unknown, width = this.dimension): Values {
    const values = isList(input) ? input : this.byPosition(input);
    if (width > 0 && values.length !== width) {
      fail("INVALID_EXAMPLE", `the row has ${values.length} values: give ${width}`);
    }
    if (values.length === 0) fail("INVALID_EXAMPLE", "the row is empty: give one or more values");
    if (values.length > this.capacity) {
      fail(
        "LIMIT_EXCEEDED",
        `the row has ${values.length} values and the budget holds ${this.capacity}: raise it, or give dimension in its place`,
      );
    }
    for (let j = 0; j < values.length; j++) {
      if (isReading(values[j])) continue;
      refuseReading(values[j], `channel ${show(this.fields.columns?.[j] ?? j)}`);
    }
    return values as Values;
  }

  /** @internal */
  protected checkRows(inputs: unknown): Values[] {
    requireList(inputs, "the list of rows");
    if (inputs.length === 0) fail("INVALID_EXAMPLE", "there are no rows: give one or more");
    const width = this.checkRow(inputs[0]).length;
    return Array.from(inputs, (input) => this.checkRow(input, width));
  }

  /** @internal Copies checked values to `row`, and returns how many they are. */
  protected takeRow(values: Values): number {
    for (let j = 0; j < values.length; j++) this.row[j] = values[j] ?? Number.NaN;
    return values.length;
  }

  /** @internal */
  protected countExample(width: number): void {
    this.store.parts.width[0] = width;
    this.store.examples[0]++;
  }

  private byPosition(input: unknown): unknown[] {
    const columns = this.fields.columns;
    if (!columns || !isRecord(input)) {
      const cure = "give an array of numbers, or an object if the model was made with columns";
      fail("INVALID_EXAMPLE", `the row is ${show(input)}: ${cure}`);
    }
    if (!columns.some((name) => Object.hasOwn(input, name))) {
      fail("INVALID_EXAMPLE", `the row has none of the columns: give some, as ${show(columns[0])}`);
    }
    return columns.map((name) => own(input, name));
  }
}
