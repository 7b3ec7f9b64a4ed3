import { RECORD, RECORD_WORDS } from "../../../../runtime/specs/lines.js";
import { fail, show } from "../../../../src/errors.js";
import type { FileRow, RowReader } from "../../../../src/formats/rows.js";
import type { Label } from "../../../../src/models/labels.js";
import { copyInto } from "../text/buffers.js";
import type { BadRows } from "./bad-rows.js";
import type { KernelRows } from "./stretch.js";
import { RowTexts } from "./texts.js";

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
  /** An example as the file has it. LIBSVM, which has no names to look up, has none. */
  textOf?: (example: number) => string;
  weights?: number[];
  nameOf?: (id: number) => string | undefined;
}

/** Gathers rows into batches. A refused row goes to `badRows`, and leaves no trace. */
export class Batcher {
  count = 0;
  private readonly reader: RowReader;
  private readonly readLabel: (spelling: unknown) => Label;
  private readonly badRows: BadRows;
  private readonly texts: RowTexts | undefined;
  private ids = new Uint32Array(0);
  private values = new Float32Array(0);
  private readonly offsets = new Uint32Array(BATCH_EXAMPLES + 1);
  // Full-sized from the start. Lists that grow leave garbage, and over a long file that grows the heap.
  private readonly lines: number[] = new Array(BATCH_EXAMPLES).fill(0);
  private readonly labels: Label[] = new Array(BATCH_EXAMPLES).fill(false);
  private readonly weights: number[] = new Array(BATCH_EXAMPLES).fill(1);
  private characters = 0;

  constructor(reader: RowReader, readLabel: (spelling: unknown) => Label, badRows: BadRows) {
    this.reader = reader;
    this.readLabel = readLabel;
    this.badRows = badRows;
    this.texts = reader.namesOf && new RowTexts();
  }

  get isFull(): boolean {
    return (
      this.count === BATCH_EXAMPLES ||
      this.offsets[this.count] >= BATCH_NON_ZEROS ||
      this.characters >= BATCH_CHARACTERS
    );
  }

  /** Returns the index of the first row that did not fit. */
  addText(rows: FileRow[], first: number): number {
    let next = first;
    for (; next < rows.length && !this.isFull; next++) {
      try {
        this.addRow(rows[next]);
      } catch (error) {
        this.badRows.reject(rows[next].line, error);
      }
    }
    return next;
  }

  /** Adds rows up to one that does not fit or is refused. Returns the index to go on from. */
  addRead(rows: KernelRows, first: number): number {
    const { records } = rows.block;
    const textStart = records[first * RECORD_WORDS + RECORD.start];
    const featuresStart = records[(first - 1) * RECORD_WORDS + RECORD.featuresEnd] ?? 0;
    const to = this.offsets[this.count];
    let next = first;
    try {
      for (; next < rows.end && !this.isFull; next++) {
        const start = records[next * RECORD_WORDS + RECORD.start];
        const length = records[next * RECORD_WORDS + RECORD.end] - start;
        const end = to + records[next * RECORD_WORDS + RECORD.featuresEnd] - featuresStart;
        this.admit(rows.lineOf(next), rows.labelOf(next), rows.weightOf(next), end, length);
        this.texts?.place(this.count - 1, start - textStart, length);
      }
      return next;
    } catch (error) {
      this.badRows.reject(rows.lineOf(next), error);
      return next + 1;
    } finally {
      const { ids, values, text } = rows.block;
      const featuresEnd = featuresStart + this.offsets[this.count] - to;
      this.makeRoom();
      copyInto(this.ids, ids.subarray(featuresStart, featuresEnd), to);
      copyInto(this.values, values.subarray(featuresStart, featuresEnd), to);
      this.texts?.keep(text.subarray(textStart, records[next * RECORD_WORDS + RECORD.start]));
    }
  }

  take(): FileBatch {
    const { count, reader, texts } = this;
    const filled = <Item>(list: Item[]): Item[] =>
      count < list.length ? list.slice(0, count) : list;
    const [lines, labels, weights] = [
      filled(this.lines),
      filled(this.labels),
      filled(this.weights),
    ];
    const offsets = this.offsets.subarray(0, count + 1);
    const ids = this.ids.subarray(0, offsets[count]);
    const values = this.values.subarray(0, ids.length);
    this.count = this.characters = 0;
    texts?.clear();
    const textOf = texts?.get.bind(texts);
    const nameOf = textOf && namer(reader, textOf, ids, offsets);
    const quantities = reader.takeQuantities?.();
    return { ids, values, offsets, quantities, labels, weights, lines, textOf, nameOf };
  }

  private addRow({ text, line }: FileRow): void {
    const { reader } = this;
    const example = reader.read(text);
    if (!example) return;
    const { ids: fromIds, values: fromValues, start, end } = example;
    let to = this.offsets[this.count];
    this.admit(line, reader.label, reader.weight, to + end - start, text.length);
    this.texts?.set(this.count - 1, text);
    this.makeRoom();
    const { ids, values } = this;
    for (let from = start; from < end; from++, to++) {
      ids[to] = fromIds[from];
      values[to] = fromValues[from];
    }
  }

  /** Takes all of an example but its features, which will lie up to `end`. */
  private admit(line: number, label: unknown, weight: number, end: number, length: number): void {
    if (!(weight >= 1e-6 && weight <= 1e6)) {
      fail(
        "INVALID_EXAMPLE",
        `the weight is ${show(weight)}: give a number from 1e-6 to 1e6, or --skip-bad-rows`,
      );
    }
    this.labels[this.count] = this.readLabel(label);
    this.weights[this.count] = weight;
    this.lines[this.count] = line;
    this.offsets[++this.count] = end;
    this.characters += length;
  }

  private makeRoom(): void {
    const { ids, values } = this;
    const needed = this.offsets[this.count];
    if (needed <= ids.length) return;
    [this.ids, this.values] = [new Uint32Array(2 * needed), new Float32Array(2 * needed)];
    this.ids.set(ids);
    this.values.set(values);
  }
}

/** Few names are ever wanted, so they are found by reading a row again. */
function namer(
  reader: RowReader,
  textOf: (example: number) => string,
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
    names = reader.namesOf?.(textOf(row));
    return names?.get(id);
  };
}
