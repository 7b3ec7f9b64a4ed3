// awm, the Active-Set Weight-Median Sketch: Algorithm 2 of Tai, Sharan, Bailis and Valiant,
// "Sketching Linear Classifiers over Data Streams" (2018).
//
// Update: descent.ts's step goes to a feature's weight in the active set, a heap of exact weights,
// or else to its cells in a count sketch. An estimate that outgrows the lightest takes its place.

import { BINARY, MULTICLASS } from "../../memory/layout.js";
import type { Store } from "../../memory/store.js";
import { ActiveSet } from "../../structures/active-set.js";
import { CountSketch } from "../../structures/count-sketch.js";
import { initialiseScale } from "../../structures/lazy-scale.js";
import { WeightHeap } from "../../structures/weight-heap.js";
import type { Method } from "../learner.js";
import { descend, descentOptions, descentParts, storesByClass } from "./descent.js";
import { heapAndSketchOptions, heapAndSketchParts } from "./sizes.js";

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
  options: [...descentOptions(), ...heapAndSketchOptions(1)],
  layout: ({ bytes, settings, outputs }) =>
    descentParts(bytes, outputs, (share) =>
      heapAndSketchParts(share, share >> 1, settings, () => settings.depth),
    ),
  initialise: initialiseScale,
  open: (store) =>
    descend(store, storesByClass(store).map(openActiveSet), ["heapWeights", "sketch"]),
} as const satisfies Method;
