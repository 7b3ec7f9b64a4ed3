import { fail, show } from "../errors.js";
import type { Label } from "../models/labels.js";
import type { FileRow, RowReader } from "./rows.js";

// A model keeps names after each batch, so where a batch ends must depend on its examples alone.
const BATCH_EXAMPLES = 1024;
const BATCH_NON_ZEROS = 65536;
/** Only rows far longer than their features reach this. */
const BATCH_CHARACTERS = 16 * 1024 * 1024;

/** Canonical examples from a file. The arrays are reused for the next batch. */
export interface FileBatch {
  ids: Uint32Array;
  values: Float32Array;
  offsets: Uint32Array;
  quantities?: Uint32Array;
  labels: Label[];
  /** The line that each example starts on. */
  lines: number[];
  /** Each example as the file has it, unless a kernel read whole blocks. */
  rows?: FileRow[];
  weights?: number[];
  nameOf?: (id: number) => string | undefined;
}

/** Gathers rows into batches. */
export class Batcher {
  private readonly reader: RowReader;
  private readonly readLabel: (spelling: unknown) => Label;
  private ids = new Uint32Array(0);
  private values = new Float32Array(0);
  private readonly offsets = new Uint32Array(BATCH_EXAMPLES + 1);
  private rows: FileRow[] = [];
  private labels: Label[] = [];
  private weights: number[] = [];
  private characters = 0;

  constructor(reader: RowReader, readLabel: (spelling: unknown) => Label) {
    this.reader = reader;
    this.readLabel = readLabel;
  }

  get count(): number {
    return this.rows.length;
  }

  get isFull(): boolean {
    return (
      this.count === BATCH_EXAMPLES ||
      this.offsets[this.count] >= BATCH_NON_ZEROS ||
      this.characters >= BATCH_CHARACTERS
    );
  }

  /** A refused row leaves no trace. */
  add(row: FileRow): void {
    const { reader } = this;
    const example = reader.read(row.text);
    if (!example) return;
    if (!(reader.weight >= 1e-6 && reader.weight <= 1e6)) {
      fail(
        "INVALID_EXAMPLE",
        `the weight is ${show(reader.weight)}: give a number from 1e-6 to 1e6, or --skip-bad-rows`,
      );
    }
    this.labels.push(this.readLabel(reader.label));
    this.weights.push(reader.weight);
    const { ids: fromIds, values: fromValues, end } = example;
    let to = this.offsets[this.rows.length];
    if (to + end - example.start > this.ids.length) this.grow(2 * (to + end - example.start));
    const { ids, values } = this;
    for (let from = example.start; from < end; from++, to++) {
      ids[to] = fromIds[from];
      values[to] = fromValues[from];
    }
    this.offsets[this.rows.push(row)] = to;
    this.characters += row.text.length;
  }

  take(): FileBatch {
    const { rows, labels, weights, reader } = this;
    const offsets = this.offsets.subarray(0, rows.length + 1);
    const ids = this.ids.subarray(0, offsets[rows.length]);
    const values = this.values.subarray(0, ids.length);
    [this.rows, this.labels, this.weights, this.characters] = [[], [], [], 0];
    const nameOf = reader.namesOf && namer(reader, rows, ids, offsets);
    const quantities = reader.takeQuantities?.();
    const lines = rows.map(({ line }) => line);
    return { ids, values, offsets, quantities, labels, weights, lines, rows, nameOf };
  }

  private grow(length: number): void {
    const { ids, values } = this;
    [this.ids, this.values] = [new Uint32Array(length), new Float32Array(length)];
    this.ids.set(ids);
    this.values.set(values);
  }
}

/** Few names are ever wanted, so they are found by reading a row again. */
function namer(
  reader: RowReader,
  rows: FileRow[],
  ids: Uint32Array,
  offsets: Uint32Array,
): (id: number) => string | undefined {
  let row = 0;
  let names: Map<number, string> | undefined;
  return (id) => {
    if (names?.has(id)) return names.get(id);
    // A model asks in the order of the batch, so the search goes on from the last row found.
    let at = ids.indexOf(id, offsets[row]);
    if (at < 0) [at, row] = [ids.indexOf(id), 0];
    if (at < 0) return undefined;
    while (offsets[row + 1] <= at) row++;
    names = reader.namesOf?.(rows[row].text);
    return names?.get(id);
  };
}
