import type { Example } from "../../features/example.js";
import { type Part, part } from "../../memory/layout.js";
import type { Store } from "../../memory/store.js";
import { COUNT_MAX } from "../../structures/count-min.js";
import { saturate } from "../../structures/math.js";
import { WeightHeap, weightHeapParts } from "../../structures/weight-heap.js";
import type { Weights } from "./descent.js";

export function frequentParts(features: number, spareBytes = 0): Part[] {
  return [
    part("weights", Float32Array, features),
    ...weightHeapParts("count", features, spareBytes),
  ];
}

/** Weights for the most frequent features alone. A subclass decides which those are. */
export abstract class FrequentWeights implements Weights {
  protected readonly counts: WeightHeap;
  /** By slot. A feature that takes a slot starts from 0. */
  protected readonly weights: Float32Array;

  constructor(store: Store) {
    this.counts = new WeightHeap(store, "count");
    this.weights = store.parts.weights as Float32Array;
  }

  abstract observe(example: Example): void;

  dot({ ids, values, start, end }: Example): number {
    let sum = 0;
    for (let i = start; i < end; i++) sum += this.weightOf(ids[i]) * values[i];
    return sum;
  }

  add({ ids, values, start, end }: Example, step: number): void {
    for (let i = start; i < end; i++) {
      const slot = this.counts.table.find(ids[i]);
      if (slot >= 0) this.weights[slot] = saturate(this.weights[slot] + step * values[i]);
    }
  }

  weightOf(id: number): number {
    const slot = this.counts.table.find(id);
    return slot < 0 ? 0 : this.weights[slot];
  }

  each(scale: number, visit: (id: number, weight: number) => void): void {
    this.counts.each(1, (id) => visit(id, scale * this.weightOf(id)));
  }

  isConsistent(): boolean {
    const inRange = this.counts.weights.every((count) => count >= 0 && count <= COUNT_MAX);
    return inRange && this.counts.isConsistent();
  }
}
