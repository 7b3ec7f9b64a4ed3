// truncation: Algorithm 3 of Tai, Sharan, Bailis and Valiant,
// "Sketching Linear Classifiers over Data Streams" (2018).
//
// Update: descent.ts's step, after which a heap keeps only the heaviest weights.

import type { Example } from "../../features/example.js";
import { BINARY, MULTICLASS } from "../../memory/layout.js";
import type { Store } from "../../memory/store.js";
import { initialiseScale } from "../../structures/lazy-scale.js";
import { WeightHeap } from "../../structures/weight-heap.js";
import type { Method } from "../learner.js";
import { descend, descentOptions, descentParts, storesByClass, type Weights } from "./descent.js";
import { fillWithEntries, heapParts, sizeOption } from "./sizes.js";

class TruncatedWeights implements Weights {
  private readonly heap: WeightHeap;

  constructor(store: Store) {
    this.heap = new WeightHeap(store, "heap");
  }

  dot({ ids, values, start, end }: Example): number {
    let sum = 0;
    for (let i = start; i < end; i++) sum += this.heap.weightOf(ids[i]) * values[i];
    return sum;
  }

  add({ ids, values, start, end }: Example, step: number): void {
    const heap = this.heap;
    for (let i = start; i < end; i++) {
      const slot = heap.table.find(ids[i]);
      if (slot < 0) heap.offer(ids[i], step * values[i]);
      else heap.set(slot, heap.weights[slot] + step * values[i]);
    }
  }

  weightOf(id: number): number {
    return this.heap.weightOf(id);
  }

  each(scale: number, visit: (id: number, weight: number) => void): void {
    this.heap.each(scale, visit);
  }

  isConsistent(): boolean {
    return this.heap.isConsistent();
  }
}

export const truncation = {
  kind: "learner",
  name: "truncation",
  code: 5,
  summary: "Keeps the heaviest weights and forgets the rest",
  tasks: [BINARY, MULTICLASS],
  options: [...descentOptions(), sizeOption("features")],
  layout: ({ bytes, settings, outputs }) =>
    descentParts(bytes, outputs, (share) => fillWithEntries(share, settings.features, heapParts)),
  initialise: initialiseScale,
  open: (store) =>
    descend(
      store,
      storesByClass(store).map((own) => new TruncatedWeights(own)),
      ["heapWeights"],
    ),
} as const satisfies Method;
