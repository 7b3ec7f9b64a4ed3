import { rowHash } from "./count-sketch.js";
import { reduce, salt } from "./hash.js";

/** A 32-bit float stops counting at twice this. Whoever sees it reached halves all related counts. */
export const COUNT_MAX = 8388608;

export function halve(counts: Float32Array | Float64Array): void {
  for (let i = 0; i < counts.length; i++) counts[i] /= 2;
}

/**
 * Cormode and Muthukrishnan's sketch of counts, which never underestimates. An update is
 * conservative: it raises only the cells that would otherwise fall below the new estimate.
 */
export class CountMin {
  readonly cells: Float32Array;
  private readonly depth: number;
  private readonly width: number;
  private readonly salt: number;

  /** `cells` holds the rows one after another. */
  constructor(cells: Float32Array, depth: number, seed: number) {
    this.cells = cells;
    this.depth = depth;
    this.width = (cells.length / depth) | 0;
    this.salt = salt(seed, 0);
  }

  countOf(id: number): number {
    let least = this.cells[this.cellOf(id, 0)];
    for (let row = 1; row < this.depth; row++) {
      least = Math.min(least, this.cells[this.cellOf(id, row)]);
    }
    return least;
  }

  /** Counts an id once more, and returns its new estimate. */
  add(id: number): number {
    const count = this.countOf(id) + 1;
    for (let row = 0; row < this.depth; row++) {
      const cell = this.cellOf(id, row);
      if (this.cells[cell] < count) this.cells[cell] = count;
    }
    return count;
  }

  isConsistent(): boolean {
    return this.cells.every((count) => count >= 0 && count <= COUNT_MAX);
  }

  private cellOf(id: number, row: number): number {
    return row * this.width + reduce(rowHash(id, this.salt, row), this.width);
  }
}
