import type { Engine } from "../src/memory/blueprint.js";
import type { Store } from "../src/memory/store.js";
import { type ColumnMatrix, PlainColumnMatrix } from "../src/structures/column-matrix.js";
import { compile } from "./generated/column-matrix.js";
import { STATIC_END } from "./specs/call.js";
import { lazyExports, reserveShared } from "./wasm.js";

type Product = (columns: number, rows: number, count: number, from: number, to: number) => void;
type Exports = Record<"correlate" | "combine", Product>;

/** Larger matrices stay on the JS path, so that the shared memory stays small. */
const MATRIX_BYTES_MAX = 4 * 1024 * 1024;
/** The kernel works on whole groups of four columns, and on pairs of rows. */
const SLACK = 4;

const kernel = lazyExports<Exports>(compile);

/** The columns are copied to the shared memory once, and only vectors move for each product. */
class SimdColumnMatrix implements ColumnMatrix {
  private readonly exports: Exports;
  private rows = 0;
  /** Addresses of a vector with a cell for each row, and of one with a cell for each column. */
  private byRow = 0;
  private byColumn = 0;

  constructor(exports: Exports) {
    this.exports = exports;
  }

  use(columns: Float32Array, rows: number, count: number): void {
    this.rows = rows;
    this.byRow = (STATIC_END + 4 * rows * (count + SLACK) + 15) & ~15;
    this.byColumn = this.byRow + 8 * (rows + SLACK);
    const { floats } = reserveShared(this.byColumn + 8 * (count + SLACK));
    floats.set(columns.subarray(0, rows * count), STATIC_END / 4);
  }

  correlate(vector: Float64Array, count: number, products: Float64Array): void {
    const { doubles } = reserveShared(0);
    doubles.set(vector.subarray(0, this.rows), this.byRow >> 3);
    this.exports.correlate(STATIC_END, this.rows, count, this.byRow, this.byColumn);
    for (let j = 0; j < count; j++) products[j] = doubles[(this.byColumn >> 3) + j];
  }

  combine(weights: Float64Array, count: number, sum: Float64Array): void {
    const { doubles } = reserveShared(0);
    for (let j = 0; j < count; j++) doubles[(this.byColumn >> 3) + j] = weights[j];
    this.exports.combine(STATIC_END, this.rows, count, this.byColumn, this.byRow);
    sum.set(doubles.subarray(this.byRow >> 3, (this.byRow >> 3) + this.rows));
  }
}

/** The fastest matrix that a model with a `columns` part can use here. */
export function columnMatrix(store: Store, engine: Engine): ColumnMatrix {
  const wanted = engine === "wasm" && store.parts.columns.byteLength <= MATRIX_BYTES_MAX;
  const exports = wanted ? kernel() : undefined;
  return exports ? new SimdColumnMatrix(exports) : new PlainColumnMatrix();
}
