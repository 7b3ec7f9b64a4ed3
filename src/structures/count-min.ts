import { CountSketch } from "./count-sketch.js";
import { reduce, rowHash } from "./hash.js";
import { isWithin } from "./linear-algebra.js";

/** A 32-bit float stops counting at twice this. Whoever sees it reached halves all related counts. */
export const COUNT_MAX = 8388608;

function cellOf({ width, salt }: CountSketch, id: number, row: number): number {
  return row * width + reduce(rowHash(id, salt, row), width);
}

/**
 * Cormode and Muthukrishnan's sketch of counts, which never underestimates. An update is
 * conservative: it raises only the cells that would otherwise fall below the new estimate.
 */
export class CountMin {
  /** A count sketch's cells and hashes, used without its signs. */
  readonly rows: CountSketch;

  constructor(cells: Float32Array, depth: number, seed: number) {
    this.rows = new CountSketch(cells, depth, seed);
  }

  countOf(id: number): number {
    const { cells, depth } = this.rows;
    let least = cells[cellOf(this.rows, id, 0)];
    for (let row = 1; row < depth; row++)
      least = Math.min(least, cells[cellOf(this.rows, id, row)]);
    return least;
  }

  /** Counts an id once more, and returns its new estimate. */
  add(id: number): number {
    const { cells, depth } = this.rows;
    const count = this.countOf(id) + 1;
    for (let row = 0; row < depth; row++) {
      const cell = cellOf(this.rows, id, row);
      if (cells[cell] < count) cells[cell] = count;
    }
    return count;
  }

  isConsistent(): boolean {
    return isWithin(this.rows.cells, 0, COUNT_MAX);
  }
}
