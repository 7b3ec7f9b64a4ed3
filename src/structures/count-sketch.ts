import { imul } from "../imul.js";
import { GOLDEN, mix, reduce, salt } from "./hash.js";
import { saturate } from "./math.js";

export const DEPTH_MAX = 64;

/** An id's hash in one row of a sketch. `reduce` gives its column, and the lowest bit its sign. */
export function rowHash(id: number, sketchSalt: number, row: number): number {
  return mix(id ^ (sketchSalt + imul(row, GOLDEN)));
}

export function signOf(hash: number): number {
  return 1 - ((hash & 1) << 1);
}

/** What the sketches share: `depth` rows of `cells`, one after another, each with its own hash. */
export function hashedRows(cells: Float32Array, depth: number, seed: number) {
  return { cells, depth, width: (cells.length / depth) | 0, salt: salt(seed, 0) };
}

export type HashedRows = ReturnType<typeof hashedRows>;

/** Charikar, Chen and Farach-Colton's sketch of a vector: `depth` rows of signed, shared cells. */
export class CountSketch {
  private readonly rows: HashedRows;
  /** Not in the store, because reading a sketch must not write to its model. */
  private sorted: Float32Array | undefined;

  constructor(cells: Float32Array, depth: number, seed: number) {
    this.rows = hashedRows(cells, depth, seed);
  }

  add(id: number, change: number): void {
    const { cells, depth, width, salt } = this.rows;
    for (let row = 0; row < depth; row++) {
      const hash = rowHash(id, salt, row);
      const cell = row * width + reduce(hash, width);
      cells[cell] = saturate(cells[cell] + signOf(hash) * change);
    }
  }

  /** The estimate that is linear in the cells. */
  mean(id: number): number {
    if (this.rows.depth === 1) return this.read(id, 0);
    let sum = 0;
    for (let row = 0; row < this.rows.depth; row++) sum += this.read(id, row);
    return sum / this.rows.depth;
  }

  /** The estimate that a few heavy collisions do not move. */
  median(id: number): number {
    return this.rows.depth === 1 ? this.read(id, 0) : this.medianOfRows(id);
  }

  private medianOfRows(id: number): number {
    const depth = this.rows.depth;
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
    const { cells, width, salt } = this.rows;
    const hash = rowHash(id, salt, row);
    return signOf(hash) * cells[row * width + reduce(hash, width)];
  }
}
