// pet and fofs: Algorithms 1 to 3 of Wu, Hoi, Mei and Yu, "Large-Scale Online Feature
// Selection for Ultra-High Dimensional Sparse Data" (2017).
//
// Update:  weights += rate · label · values, and then only the heaviest stay
// pet does so on a mistake. fofs does so below a margin of 1, decays the weights first, and scales
// them into a ball of radius 1 / √l2. A lazy scale and a running norm spare it a pass over them.

import type { Example } from "../features/example.js";
import { BINARY, type LayoutRequest, type Part, part } from "../memory/layout.js";
import { flag, real } from "../memory/options.js";
import type { Store } from "../memory/store.js";
import { initialiseScale, LazyScale, lazyScalePart } from "../structures/lazy-scale.js";
import { saturate, sqrt } from "../structures/math.js";
import { WeightHeap } from "../structures/weight-heap.js";
import type { Learner, Method } from "./learner.js";
import { fillWithEntries, heapParts, sizeOption } from "./sketches/sizes.js";

/** Cells of `state`. The squares are the sum over the stored weights, before the scale. */
const INTERCEPT = 0;
const SQUARES = 1;
const UPDATES = 2;

function layout({ bytes, settings }: LayoutRequest): Part[] {
  return fillWithEntries(bytes, settings.features, (features, spareBytes) => [
    lazyScalePart(),
    part("state", Float64Array, 3),
    part("updated", Int32Array, Math.max(16, features >> 3)),
    ...heapParts(features, spareBytes),
  ]);
}

abstract class Truncating implements Learner {
  protected readonly store: Store;
  protected readonly state: Float64Array;
  protected readonly heap: WeightHeap;
  protected readonly scale: LazyScale;
  /** Scratch: a bit for each position in the example, so that a feature just dropped stays out. */
  private readonly updated: Int32Array;

  constructor(store: Store) {
    this.store = store;
    this.state = store.parts.state as Float64Array;
    this.heap = new WeightHeap(store, "heap");
    this.scale = new LazyScale(store, ["heapWeights"]);
    this.updated = store.parts.updated as Int32Array;
  }

  /** `step` is the rate, times the example's weight and its label of 1 or -1. */
  protected abstract update(example: Example, margin: number, step: number): void;

  score({ ids, values, start, end }: Example, scores: Float64Array): void {
    let sum = 0;
    for (let i = start; i < end; i++) sum += this.heap.weightOf(ids[i]) * values[i];
    scores[0] += this.scale.value() * sum + this.state[INTERCEPT];
  }

  learn(example: Example, target: number, weight: number, scores: Float64Array): void {
    const label = target ? 1 : -1;
    this.score(example, scores);
    this.update(example, label * scores[0], label * weight * this.store.settings.rate);
  }

  /** Adds `step` times the example and truncates. Returns the sum of squares before truncating. */
  protected addAndTruncate(example: Example, step: number): number {
    const { heap, state, updated } = this;
    const { ids, values, start, end } = example;
    const storedStep = step / this.scale.value();
    const marked = Math.min(end - start, 32 * updated.length);
    let newSquares = 0;
    state[INTERCEPT] = saturate(state[INTERCEPT] + this.store.settings.intercept * step);
    for (let word = 0; 32 * word < marked; word++) updated[word] = 0;
    for (let at = 0; start + at < end; at++) {
      const slot = heap.table.find(ids[start + at]);
      const change = saturate(storedStep * values[start + at]);
      if (slot < 0) {
        newSquares += change * change;
        continue;
      }
      if (at < marked) updated[at >> 5] |= 1 << at;
      const before = heap.weights[slot];
      heap.set(slot, before + change);
      this.recount(before, heap.weights[slot]);
    }
    const squares = state[SQUARES] + newSquares;
    for (let at = 0; start + at < end; at++) {
      const id = ids[start + at];
      const held = at < marked ? updated[at >> 5] & (1 << at) : heap.table.find(id) >= 0;
      if (held) continue;
      const dropped = heap.isFull() ? heap.weights[heap.lightest()] : 0;
      const slot = heap.offer(id, storedStep * values[start + at]);
      if (slot >= 0) this.recount(dropped, heap.weights[slot]);
    }
    return squares;
  }

  private recount(before: number, after: number): void {
    this.state[SQUARES] = Math.max(0, this.state[SQUARES] + (after * after - before * before));
  }

  weightOf(id: number): number {
    return this.scale.value() * this.heap.weightOf(id);
  }

  eachWeight(_output: number, visit: (id: number, weight: number) => void): void {
    this.heap.each(this.scale.value(), visit);
  }

  isConsistent(): boolean {
    const bounded = this.state[SQUARES] >= 0 && Math.abs(this.state[INTERCEPT]) < 1e39;
    return bounded && this.scale.isConsistent() && this.heap.isConsistent();
  }
}

class Pet extends Truncating {
  protected update(example: Example, margin: number, step: number): void {
    if (margin <= 0) this.addAndTruncate(example, step);
  }
}

class Fofs extends Truncating {
  protected update(example: Example, margin: number, step: number): void {
    if (margin >= 1) return;
    const l2 = this.store.settings.l2;
    this.shrink(1 - l2 * Math.abs(step));
    const length = sqrt(l2 * this.addAndTruncate(example, step)) * this.scale.value();
    if (length > 1) this.shrink(1 / length);
    if (++this.state[UPDATES] >= this.heap.table.capacity) this.sumSquares();
  }

  private shrink(factor: number): void {
    const expected = this.scale.value() * factor;
    this.scale.shrink(factor);
    // The scale was multiplied into the stored weights.
    if (this.scale.value() !== expected) this.sumSquares();
  }

  /** Also done now and then, so that rounding errors do not pile up. */
  private sumSquares(): void {
    const weights = this.heap.weights;
    let sum = 0;
    for (let slot = 0; slot < this.heap.table.size(); slot++) sum += weights[slot] * weights[slot];
    this.state[SQUARES] = sum;
    this.state[UPDATES] = 0;
  }
}

const SHARED = { kind: "learner", tasks: [BINARY], layout, initialise: initialiseScale } as const;
const OPTIONS = [
  sizeOption("features"),
  real("rate", 0.2, 1e-9, 1000),
  flag("intercept", true),
] as const;

export const pet = {
  ...SHARED,
  name: "pet",
  code: 11,
  summary: "A perceptron that keeps only its heaviest weights",
  options: OPTIONS,
  open: (store) => new Pet(store),
} as const satisfies Method;

export const fofs = {
  ...SHARED,
  name: "fofs",
  code: 12,
  summary: "First-order selection: hinge steps, projected onto a ball and cut to the heaviest",
  options: [...OPTIONS, real("l2", 0.01, 0, 1000)],
  open: (store) => new Fofs(store),
} as const satisfies Method;
