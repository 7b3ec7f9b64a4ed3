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
} from "./descent.js";
import { heapAndSketchParts, shapeOptions } from "./shape.js";

// The Active-Set Weight-Median Sketch: Algorithm 2 of Tai, Sharan, Bailis and Valiant.

export function openActiveSet(store: Store): ActiveSet {
  return new ActiveSet(
    new WeightHeap(store, "heap"),
    new CountSketch(store.parts.sketch as Float32Array, store.settings.depth, store.seed),
  );
}

export const awm = {
  kind: "learner",
  name: "awm",
  code: 2,
  summary: "Active-Set Weight-Median Sketch: a heap of exact weights, a count sketch for the rest",
  tasks: [BINARY, MULTICLASS],
  options: [...descentOptions(), ...shapeOptions(1)],
  layout: ({ bytes, settings, outputs }) =>
    descentParts(bytes, outputs, (share) =>
      heapAndSketchParts(share, share >> 1, settings, () => settings.depth),
    ),
  initialise: initialiseDescent,
  open: (store) =>
    descend(store, storesByClass(store).map(openActiveSet), ["heapWeights", "sketch"]),
} as const satisfies Method;
