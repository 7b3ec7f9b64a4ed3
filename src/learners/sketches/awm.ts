import type { Example } from "../../features/example.js";
import { BINARY, MULTICLASS } from "../../memory/layout.js";
import type { Store } from "../../memory/store.js";
import { ActiveSet } from "../../structures/active-set.js";
import { CountSketch } from "../../structures/count-sketch.js";
import { WeightHeap } from "../../structures/weight-heap.js";
import type { Method } from "../learner.js";
import {
  descend,
  descentOptions,
  descentParts,
  initialiseDescent,
  storesByClass,
  type Weights,
} from "./descent.js";
import { heapAndSketchParts, shapeOptions } from "./shape.js";

// The Active-Set Weight-Median Sketch: Algorithm 2 of Tai, Sharan, Bailis and Valiant.

export function openActiveSet(store: Store): ActiveSet {
  return new ActiveSet(
    new WeightHeap(store, "heap"),
    new CountSketch(store.parts.sketch as Float32Array, store.settings.depth, store.seed),
  );
}

class ActiveWeights implements Weights {
  private readonly set: ActiveSet;

  constructor(store: Store) {
    this.set = openActiveSet(store);
  }

  dot({ ids, values, start, end }: Example): number {
    let sum = 0;
    for (let i = start; i < end; i++) sum += this.set.weightOf(ids[i]) * values[i];
    return sum;
  }

  add({ ids, values, start, end }: Example, step: number): void {
    for (let i = start; i < end; i++) this.set.add(ids[i], step * values[i]);
  }

  weightOf(id: number): number {
    return this.set.weightOf(id);
  }

  each(scale: number, visit: (id: number, weight: number) => void): void {
    this.set.heap.each(scale, visit);
  }

  isConsistent(): boolean {
    return this.set.heap.isConsistent();
  }
}

export const awm: Method = {
  name: "awm",
  code: 2,
  summary: "Active-Set Weight-Median Sketch: a heap of exact weights, a count sketch for the rest",
  tasks: [BINARY, MULTICLASS],
  options: /* @__PURE__ */ descentOptions().concat(/* @__PURE__ */ shapeOptions(1)),
  layout: ({ bytes, settings, outputs }) =>
    descentParts(bytes, outputs, (share) =>
      heapAndSketchParts(share, share >> 1, settings, () => settings.depth),
    ),
  initialise: initialiseDescent,
  open: (store) =>
    descend(
      store,
      storesByClass(store).map((own) => new ActiveWeights(own)),
      ["heapWeights", "sketch"],
    ),
};
