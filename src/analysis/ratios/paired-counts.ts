import { COUNT_MAX, CountMin } from "../../structures/count-min.js";
import { halve } from "../../structures/linear-algebra.js";

/** Two Count-Min sketches, as Cormode and Muthukrishnan pair them: one for each of two streams. */
export class PairedCounts {
  private readonly cells: Float32Array;
  private readonly totals: Float64Array;
  private readonly sketches: CountMin[];

  /** The caller counts the streams' lengths in `totals`, which are halved when the cells are. */
  constructor(cells: Float32Array, totals: Float64Array, depth: number, seed: number) {
    const half = cells.length / 2;
    this.cells = cells;
    this.totals = totals;
    this.sketches = [0, half].map((at) => new CountMin(cells.subarray(at, at + half), depth, seed));
  }

  add(id: number, stream: number): void {
    if (this.sketches[stream].add(id) < COUNT_MAX) return;
    halve(this.cells);
    halve(this.totals);
  }

  countOf(id: number, stream: number): number {
    return Math.min(this.sketches[stream].countOf(id), this.totals[stream]);
  }

  isConsistent(): boolean {
    return this.sketches.every((sketch) => sketch.isConsistent());
  }
}
