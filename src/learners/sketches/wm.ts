// wm, the Weight-Median Sketch: Algorithm 1 of Tai, Sharan, Bailis and Valiant,
// "Sketching Linear Classifiers over Data Streams" (2018).
//
// Update: descent.ts's step goes, with a random sign, to one cell in each row of a count sketch.
// Cells hold the paper's z times the root of the depth, the number of rows, so a score takes the
// mean of the rows and a query their median. The heap only remembers which ids looked heaviest.

import type { Example } from "../../features/example.js";
import { BINARY, MULTICLASS } from "../../memory/layout.js";
import type { Settings } from "../../memory/options.js";
import type { Store } from "../../memory/store.js";
import { CountSketch, DEPTH_MAX } from "../../structures/count-sketch.js";
import { initialiseScale } from "../../structures/lazy-scale.js";
import { clamp } from "../../structures/math.js";
import { WeightHeap } from "../../structures/weight-heap.js";
import type { MergeSources, Method } from "../learner.js";
import { averageSketches } from "./average.js";
import { descend, descentOptions, descentParts, storesByClass, type Weights } from "./descent.js";
import { heapAndSketchOptions, heapAndSketchParts } from "./sizes.js";

/** The paper's best sketches keep 128 ids and rows of 128 cells, and grow to 31 rows before they widen. */
const HEAP_BYTES = 2052;
export const ROW_CELLS = 128;
export const ROWS_MAX = 31;

/** Gives the same depth for the cells that fit and for those of them that make whole rows. */
function depthFor(cells: number, { width, depth }: Settings): number {
  return depth || clamp(Math.floor(cells / (width || ROW_CELLS)), 1, width ? DEPTH_MAX : ROWS_MAX);
}

class MedianWeights implements Weights {
  readonly heap: WeightHeap;
  readonly sketch: CountSketch;

  constructor(store: Store) {
    const cells = store.parts.sketch as Float32Array;
    this.heap = new WeightHeap(store, "heap");
    this.sketch = new CountSketch(cells, depthFor(cells.length, store.settings), store.seed);
  }

  dot({ ids, values, start, end }: Example): number {
    let sum = 0;
    for (let i = start; i < end; i++) sum += this.sketch.mean(ids[i]) * values[i];
    return sum;
  }

  add({ ids, values, start, end }: Example, step: number): void {
    for (let i = start; i < end; i++) {
      this.sketch.add(ids[i], step * values[i]);
      this.heap.put(ids[i], this.sketch.median(ids[i]));
    }
  }

  weightOf(id: number): number {
    return this.sketch.median(id);
  }

  each(scale: number, visit: (id: number, weight: number) => void): void {
    this.heap.each(scale, (id) => visit(id, scale * this.sketch.median(id)));
  }

  isConsistent(): boolean {
    return this.heap.isConsistent();
  }
}

export function mergeWm(into: Store, sources: MergeSources): void {
  averageSketches(into, sources);
  const merged = storesByClass(into).map((own) => new MedianWeights(own));
  for (const store of sources.stores) {
    storesByClass(store).forEach((own, output) => {
      const { heap, sketch } = merged[output];
      new WeightHeap(own, "heap").each(1, (id) => heap.put(id, sketch.median(id)));
    });
  }
}

export const wm = {
  kind: "learner",
  name: "wm",
  code: 3,
  summary: "Weight-Median Sketch: all weights in a count sketch, and a heap of the heaviest ids",
  tasks: [BINARY, MULTICLASS],
  options: [...descentOptions(), ...heapAndSketchOptions(0)],
  layout: ({ bytes, settings, outputs }) =>
    descentParts(bytes, outputs, (share) =>
      heapAndSketchParts(share, clamp(HEAP_BYTES, share >> 4, share >> 1), settings, (cells) =>
        depthFor(cells, settings),
      ),
    ),
  initialise: initialiseScale,
  open(store) {
    const weights = storesByClass(store).map((own) => new MedianWeights(own));
    return {
      ...descend(store, weights, ["heapWeights", "sketch"]),
      contributions: ({ ids, values, start, end }, output) =>
        Array.from(
          ids.subarray(start, end),
          (id, i) => store.parts.scale[0] * weights[output].sketch.mean(id) * values[start + i],
        ),
    };
  },
} as const satisfies Method;
