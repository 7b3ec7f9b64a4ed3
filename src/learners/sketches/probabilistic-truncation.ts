// probabilistic-truncation: Algorithm 4 of Tai, Sharan, Bailis and Valiant,
// "Sketching Linear Classifiers over Data Streams" (2018).
//
// Update: descent.ts's step, after which the features of highest r^(1/|w|) stay, for a uniform r
// drawn as each enters. |w| / -log(r) gives the same order and cannot underflow. So an entry keeps
// its handicap, -log(r), and the heap holds its weight divided by that.

import type { Example } from "../../features/example.js";
import { BINARY, type Part, part } from "../../memory/layout.js";
import type { Store } from "../../memory/store.js";
import { initialiseScale } from "../../structures/lazy-scale.js";
import { log } from "../../structures/math.js";
import { Random } from "../../structures/random.js";
import { WeightHeap, weightHeapParts } from "../../structures/weight-heap.js";
import type { Method } from "../learner.js";
import { descend, descentOptions, descentParts, type Weights } from "./descent.js";
import { fillWithEntries, sizeOption } from "./sizes.js";

function reservoirParts(features: number, spareBytes = 0): Part[] {
  return [
    part("draws", Float64Array, 1),
    part("handicaps", Float32Array, features),
    ...weightHeapParts("heap", features, spareBytes),
  ];
}

class SampledWeights implements Weights {
  private readonly heap: WeightHeap;
  private readonly handicaps: Float32Array;
  private readonly draws: Float64Array;
  private readonly random: Random;

  constructor(store: Store) {
    this.heap = new WeightHeap(store, "heap");
    this.handicaps = store.parts.handicaps as Float32Array;
    this.draws = store.parts.draws as Float64Array;
    this.random = new Random(store.seed, this.draws);
  }

  dot({ ids, values, start, end }: Example): number {
    let sum = 0;
    for (let i = start; i < end; i++) sum += this.weightOf(ids[i]) * values[i];
    return sum;
  }

  add({ ids, values, start, end }: Example, step: number): void {
    const heap = this.heap;
    for (let i = start; i < end; i++) {
      const slot = heap.table.find(ids[i]);
      if (slot < 0) this.offer(ids[i], step * values[i]);
      else heap.set(slot, heap.weights[slot] + (step * values[i]) / this.handicaps[slot]);
    }
  }

  weightOf(id: number): number {
    const slot = this.heap.table.find(id);
    return slot < 0 ? 0 : this.heap.weights[slot] * this.handicaps[slot];
  }

  each(scale: number, visit: (id: number, weight: number) => void): void {
    this.heap.each(1, (id) => visit(id, scale * this.weightOf(id)));
  }

  isConsistent(): boolean {
    const size = this.heap.table.size();
    const handicapped = this.handicaps.every((handicap, slot) => handicap > 0 || slot >= size);
    return handicapped && Number.isSafeInteger(this.draws[0]) && this.heap.isConsistent();
  }

  private offer(id: number, weight: number): void {
    const heap = this.heap;
    const draw = this.random.uniform();
    // -log(r) is at least 1 - r, which turns most newcomers away without a logarithm.
    const bar = heap.isFull() ? Math.abs(heap.weights[heap.lightest()]) : 0;
    if (Math.abs(weight) < bar * (1 - draw)) return;
    const handicap = -log(draw);
    const slot = heap.offer(id, weight / handicap);
    if (slot >= 0) this.handicaps[slot] = handicap;
  }
}

export const probabilisticTruncation = {
  kind: "learner",
  name: "probabilistic-truncation",
  code: 6,
  summary: "Keeps a random sample of the weights, in which heavier ones are likelier",
  tasks: [BINARY],
  options: [...descentOptions(), sizeOption("features")],
  layout: ({ bytes, settings }) =>
    descentParts(bytes, 1, (share) => fillWithEntries(share, settings.features, reservoirParts)),
  initialise: initialiseScale,
  open: (store) => descend(store, [new SampledWeights(store)], ["heapWeights"]),
} as const satisfies Method;
