import { imul } from "../imul.js";
import { type Part, part } from "../memory/layout.js";
import type { Store } from "../memory/store.js";
import { WeightHeap, weightHeapParts } from "./weight-heap.js";

// Cells. A weight is `scale * (|stored| - threshold)`, with the sign of the stored number.
const SCALE = 0;
const THRESHOLD = 1;
/** Running sums over the stored numbers, each followed by a bound on its rounding, in ulps of 1. */
const MAGNITUDES = 2;
const SQUARES = 4;
const CELLS = 6;

/** So low that a weight left alone for three folds is zero and leaves, which pays for the folds. */
const SCALE_MIN = 1e-18;
/** A sum is counted anew before rounding can have moved it by a ten-millionth. */
const ROUNDING_MAX = 1e9;
/** Once the threshold is this many mean weights, it has removed nearly all that were left alone. */
const THRESHOLD_MAX_MEANS = 32;
/** The golden ratio keeps the classes' keys far apart. */
const OUTPUT_STRIDE = -1640531527;

export function shrinkingWeightsParts(capacity: number, outputs: number, spareBytes = 0): Part[] {
  const parts = [
    part("shrinking", Float64Array, CELLS),
    ...weightHeapParts("table", capacity, spareBytes),
  ];
  return outputs > 1
    ? [...parts, part("tableClasses", Uint16Array, capacity + (capacity % 2))]
    : parts;
}

export function initialiseShrinkingWeights(store: Store): void {
  store.parts.shrinking[SCALE] = 1;
}

function keyOf(id: number, output: number): number {
  return (id + imul(output, OUTPUT_STRIDE)) >>> 0;
}

/**
 * One sparse vector over pairs of id and class that knows its norms, and can be scaled or
 * soft-thresholded as a whole in amortised constant time. When full, it keeps its heaviest weights.
 */
export class ShrinkingWeights {
  private readonly heap: WeightHeap;
  /** Starts with the slot at each position of the heap. */
  private readonly order: ArrayLike<number>;
  private readonly cells: Float64Array;
  private readonly classes: Uint16Array | undefined;

  constructor(store: Store) {
    this.heap = new WeightHeap(store, "table");
    this.order = store.parts.tableOrder;
    this.cells = store.parts.shrinking as Float64Array;
    this.classes = store.parts.tableClasses as Uint16Array | undefined;
  }

  size(): number {
    return this.heap.table.size();
  }

  get(id: number, output: number): number {
    const slot = this.heap.table.find(keyOf(id, output));
    return slot < 0 ? 0 : this.weightAt(slot);
  }

  /** The magnitude at a position below `size`. It is no larger than those at `2p + 1` and `2p + 2`. */
  magnitudeAt(position: number): number {
    return Math.abs(this.weightAt(this.order[position]));
  }

  l1Norm(): number {
    const cells = this.cells;
    return cells[SCALE] * (cells[MAGNITUDES] - this.size() * cells[THRESHOLD]);
  }

  /** Only for weights that are never soft-thresholded. */
  squaredNorm(): number {
    return this.cells[SCALE] * this.cells[SCALE] * this.cells[SQUARES];
  }

  add(id: number, output: number, change: number): void {
    const { heap, cells } = this;
    const key = keyOf(id, output);
    let slot = heap.table.find(key);
    const weight = change + (slot < 0 ? 0 : this.weightAt(slot));
    const stored = weight / cells[SCALE] + (weight < 0 ? -cells[THRESHOLD] : cells[THRESHOLD]);
    if (slot >= 0) {
      this.count(heap.weights[slot], -1);
      heap.set(slot, stored);
    } else {
      const displaced = heap.isFull() ? heap.weights[heap.lightest()] : 0;
      slot = heap.offer(key, stored);
      if (slot < 0) return;
      this.count(displaced, -1);
      if (this.classes) this.classes[slot] = output;
    }
    this.count(heap.weights[slot], 1);
  }

  /** Call it or `softThreshold` after a run of `add`s. `factor` is from 0 to 1. */
  scale(factor: number): void {
    this.cells[SCALE] *= factor;
    if (this.cells[SCALE] < SCALE_MIN) this.fold();
    else this.removeZeros();
  }

  /** Moves every weight toward zero by `amount`, and removes those that reach it. */
  softThreshold(amount: number): void {
    const cells = this.cells;
    cells[THRESHOLD] += amount / cells[SCALE];
    this.removeZeros();
    const carried = cells[SCALE] * cells[THRESHOLD] * this.size();
    if (carried >= THRESHOLD_MAX_MEANS * this.l1Norm() && cells[THRESHOLD] > 0) this.fold();
  }

  /** Keeps the `count` heaviest. */
  truncate(count: number): void {
    while (this.size() > count) this.removeLightest();
    this.checkSums();
  }

  /** Removes the lightest weights for as long as their squares add up to less than `allowance`. */
  prune(allowance: number): void {
    let left = allowance;
    while (this.size() > 0) {
      left -= this.magnitudeAt(0) * this.magnitudeAt(0);
      if (left <= 0) break;
      this.removeLightest();
    }
    this.checkSums();
  }

  each(output: number, visit: (id: number, weight: number) => void): void {
    for (let slot = 0; slot < this.size(); slot++) {
      if (this.classes && this.classes[slot] !== output) continue;
      visit(keyOf(this.heap.table.ids[slot], -output), this.weightAt(slot));
    }
  }

  isConsistent(): boolean {
    const { cells, heap } = this;
    if (!heap.isConsistent() || cells[SCALE] < SCALE_MIN || cells[SCALE] > 1) return false;
    let magnitudes = 0;
    let squares = 0;
    for (let slot = 0; slot < this.size(); slot++) {
      magnitudes += Math.abs(heap.weights[slot]);
      squares += heap.weights[slot] * heap.weights[slot];
    }
    const lightest = this.size() > 0 ? Math.abs(heap.weights[heap.lightest()]) : 1e39;
    return (
      cells[THRESHOLD] >= 0 &&
      cells[THRESHOLD] < lightest &&
      Math.abs(cells[MAGNITUDES] - magnitudes) <= 1e-6 * magnitudes &&
      Math.abs(cells[SQUARES] - squares) <= 1e-6 * squares
    );
  }

  private weightAt(slot: number): number {
    const stored = this.heap.weights[slot];
    const threshold = this.cells[THRESHOLD];
    return this.cells[SCALE] * (stored < 0 ? stored + threshold : stored - threshold);
  }

  private count(stored: number, times: number): void {
    const cells = this.cells;
    cells[MAGNITUDES] += times * Math.abs(stored);
    cells[MAGNITUDES + 1] += Math.abs(cells[MAGNITUDES]);
    cells[SQUARES] += times * stored * stored;
    cells[SQUARES + 1] += Math.abs(cells[SQUARES]);
  }

  private checkSums(): void {
    const cells = this.cells;
    const drifted =
      cells[MAGNITUDES + 1] > ROUNDING_MAX * cells[MAGNITUDES] ||
      cells[SQUARES + 1] > ROUNDING_MAX * cells[SQUARES];
    if (drifted) this.recount();
  }

  private recount(): void {
    for (let cell = MAGNITUDES; cell < CELLS; cell++) this.cells[cell] = 0;
    for (let slot = 0; slot < this.size(); slot++) this.count(this.heap.weights[slot], 1);
  }

  private removeLightest(): void {
    const slot = this.heap.lightest();
    this.count(this.heap.weights[slot], -1);
    const last = this.heap.remove(slot);
    if (this.classes) this.classes[slot] = this.classes[last];
  }

  private removeZeros(): void {
    const { heap, cells } = this;
    while (this.size() > 0 && Math.abs(heap.weights[heap.lightest()]) <= cells[THRESHOLD]) {
      this.removeLightest();
    }
    this.checkSums();
  }

  /** Writes the true weights over the stored ones, which keeps the heap's order. */
  private fold(): void {
    for (let slot = 0; slot < this.size(); slot++) this.heap.weights[slot] = this.weightAt(slot);
    this.cells[SCALE] = 1;
    this.cells[THRESHOLD] = 0;
    this.recount();
    this.removeZeros();
  }
}
