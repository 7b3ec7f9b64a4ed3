import { type Part, part } from "../memory/layout.js";
import type { Store } from "../memory/store.js";
import type { ColumnMatrix } from "./column-matrix.js";
import { isWithin } from "./linear-algebra.js";
import { sqrt } from "./math.js";
import { isSpread } from "./moments.js";
import { decodeText, encodeText } from "./utf8.js";

/** `null`, `undefined` and NaN are missing values. */
export type Values = ArrayLike<number | null | undefined>;

export function isPresent(value: unknown): value is number {
  return typeof value === "number" && !Number.isNaN(value);
}

export function columnTableParts(rows: number, features: number, nameBytes: number): Part[] {
  const slots = features + 1;
  return [
    part("targets", Float64Array, rows),
    part("weights", Float64Array, slots),
    part("means", Float64Array, slots),
    part("scales", Float64Array, slots),
    part("columns", Float32Array, rows * slots),
    part("ids", Uint32Array, slots),
    part("sizes", Uint32Array, 3),
    part("columnNames", Uint8Array, nameBytes * slots),
  ];
}

const [ROWS, SLOTS, NEXT_ID] = [0, 1, 2];

/**
 * Fixed rows whose columns come and go. Columns are centred and scaled before they are rounded to
 * 32 bits, so a large offset costs no precision. Slot 0 is the intercept's column of ones.
 */
export class ColumnTable {
  readonly matrix: ColumnMatrix;
  readonly targets: Float64Array;
  /** Of the columns as they are stored. */
  readonly weights: Float64Array;
  readonly means: Float64Array;
  readonly scales: Float64Array;
  readonly columns: Float32Array;
  readonly ids: Uint32Array;
  readonly nameBytes: number;
  private readonly sizes: Uint32Array;
  private readonly names: Uint8Array;

  constructor({ parts }: Store, matrix: ColumnMatrix) {
    this.matrix = matrix;
    this.targets = parts.targets as Float64Array;
    this.weights = parts.weights as Float64Array;
    this.means = parts.means as Float64Array;
    this.scales = parts.scales as Float64Array;
    this.columns = parts.columns as Float32Array;
    this.ids = parts.ids as Uint32Array;
    this.sizes = parts.sizes as Uint32Array;
    this.names = parts.columnNames as Uint8Array;
    this.nameBytes = this.names.length / this.ids.length;
  }

  get rows(): number {
    return this.sizes[ROWS];
  }

  /** In use, with the intercept's. */
  get slots(): number {
    return this.sizes[SLOTS];
  }

  /** One above the highest id so far. */
  get nextId(): number {
    return this.sizes[NEXT_ID];
  }

  isConsistent(): boolean {
    const fits = this.rows <= this.targets.length && this.slots <= this.ids.length;
    const sane = [this.targets, this.means, this.scales].every((each) =>
      isWithin(each, -1e31, 1e31),
    );
    return fits && sane && this.rows > 0 === this.slots > 0;
  }

  /** The table's parts must be all zeros. */
  start(targets: ArrayLike<number>): void {
    this.targets.set(targets);
    this.sizes[ROWS] = targets.length;
    this.sizes[SLOTS] = 1;
    this.columns.fill(1, 0, targets.length);
  }

  /** Due before the matrix is used. */
  loadMatrix(): void {
    this.matrix.use(this.columns, this.rows, this.slots);
  }

  /** A missing value is read as the column's mean. */
  append(values: Values, id: number, name: string, standardise: boolean): void {
    const { rows, columns } = this;
    const slot = this.sizes[SLOTS]++;
    let mean = 0;
    let squares = 0;
    for (let i = 0, present = 0; i < rows; i++) {
      const value = values[i];
      if (!isPresent(value)) continue;
      const apart = value - mean;
      mean += apart / ++present;
      squares += apart * (value - mean);
    }
    const spread = standardise ? sqrt(squares / rows) : 1;
    const scale = isSpread(squares / rows, mean) ? 1 / spread : 0;
    for (let i = 0; i < rows; i++) {
      const value = values[i];
      columns[slot * rows + i] = isPresent(value) ? (value - mean) * scale : 0;
    }
    this.means[slot] = mean;
    this.scales[slot] = scale;
    this.weights[slot] = 0;
    this.ids[slot] = id;
    this.sizes[NEXT_ID] = Math.max(this.nextId, id + 1);
    const nameStart = slot * this.nameBytes;
    this.names.fill(0, nameStart, nameStart + this.nameBytes).set(encodeText(name), nameStart);
  }

  /** Empty for a column without one. */
  nameOf(slot: number): string {
    const start = slot * this.nameBytes;
    let end = start;
    while (end < start + this.nameBytes && this.names[end] !== 0) end++;
    return decodeText(this.names, start, end);
  }

  /** Overwrites one slot with another. */
  move(from: number, to: number): void {
    const { rows, nameBytes } = this;
    this.columns.copyWithin(to * rows, from * rows, (from + 1) * rows);
    this.names.copyWithin(to * nameBytes, from * nameBytes, (from + 1) * nameBytes);
    this.weights[to] = this.weights[from];
    this.means[to] = this.means[from];
    this.scales[to] = this.scales[from];
    this.ids[to] = this.ids[from];
  }

  /** Drops the last slots, and leaves nothing of their data in a snapshot. */
  truncate(slots: number): void {
    this.columns.fill(0, slots * this.rows, this.slots * this.rows);
    this.names.fill(0, slots * this.nameBytes);
    for (const bySlot of [this.weights, this.means, this.scales, this.ids]) bySlot.fill(0, slots);
    this.sizes[SLOTS] = slots;
  }
}
