import { reduce, rowHash, salt, signOf } from "./hash.js";
import { saturate } from "./math.js";

export const DEPTH_MAX = 64;

/** Charikar, Chen and Farach-Colton's sketch of a vector: `depth` rows of signed, shared cells. */
export class CountSketch {
  readonly cells: Float32Array;
  readonly depth: number;
  readonly width: number;
  readonly salt: number;
  /** Not in the store, because reading a sketch must not write to its model. */
  private sorted: Float32Array | undefined;

  /** `cells` holds the rows one after another. */
  constructor(cells: Float32Array, depth: number, seed: number) {
    this.cells = cells;
    this.depth = depth;
    this.width = (cells.length / depth) | 0;
    this.salt = salt(seed, 0);
  }

  add(id: number, change: number): void {
    for (let row = 0; row < this.depth; row++) {
      const hash = rowHash(id, this.salt, row);
      const cell = row * this.width + reduce(hash, this.width);
      this.cells[cell] = saturate(this.cells[cell] + signOf(hash) * change);
    }
  }

  /** The estimate that is linear in the cells. */
  mean(id: number): number {
    if (this.depth === 1) return this.read(id, 0);
    let sum = 0;
    for (let row = 0; row < this.depth; row++) sum += this.read(id, row);
    return sum / this.depth;
  }

  /** The estimate that a few heavy collisions do not move. */
  median(id: number): number {
    return this.depth === 1 ? this.read(id, 0) : this.medianOfRows(id);
  }

  private medianOfRows(id: number): number {
    const depth = this.depth;
    this.sorted ??= new Float32Array(depth);
    const values = this.sorted;
    for (let row = 0; row < depth; row++) {
      const value = this.read(id, row);
      let at = row;
      for (; at > 0 && values[at - 1] > value; at--) values[at] = values[at - 1];
      values[at] = value;
    }
    // Adding zero gives a zero one sign, whichever way the values were sorted.
    return (values[(depth - 1) >> 1] + values[depth >> 1]) / 2 + 0;
  }

  private read(id: number, row: number): number {
    const hash = rowHash(id, this.salt, row);
    return signOf(hash) * this.cells[row * this.width + reduce(hash, this.width)];
  }
}
