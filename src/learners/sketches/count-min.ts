// count-min, the Count-Min Frequent Features baseline of Tai, Sharan, Bailis and Valiant,
// "Sketching Linear Classifiers over Data Streams" (2018).
//
// Update: descent.ts's step, for a heap of the features that a Count-Min sketch counts most often.

import type { Example } from "../../features/example.js";
import { BINARY } from "../../memory/layout.js";
import type { Store } from "../../memory/store.js";
import { COUNT_MAX, CountMin } from "../../structures/count-min.js";
import { initialiseScale } from "../../structures/lazy-scale.js";
import { halve } from "../../structures/linear-algebra.js";
import type { Method } from "../learner.js";
import { descend, descentOptions, descentParts } from "./descent.js";
import { FrequentWeights, frequentParts } from "./frequent.js";
import { heapAndSketchOptions, heapAndSketchParts } from "./sizes.js";

class CountMinWeights extends FrequentWeights {
  private readonly sketch: CountMin;

  constructor(store: Store) {
    super(store);
    this.sketch = new CountMin(
      store.parts.sketch as Float32Array,
      store.settings.depth,
      store.seed,
    );
  }

  observe({ ids, start, end }: Example): void {
    for (let i = start; i < end; i++) {
      const count = this.sketch.add(ids[i]);
      const taken = this.counts.put(ids[i], count);
      if (taken >= 0) this.weights[taken] = 0;
      if (count >= COUNT_MAX) {
        halve(this.sketch.rows.cells);
        halve(this.counts.weights);
      }
    }
  }

  override isConsistent(): boolean {
    return super.isConsistent() && this.sketch.isConsistent();
  }
}

export const countMin = {
  kind: "learner",
  name: "count-min",
  code: 8,
  summary: "Weights for the most frequent features, as a Count-Min sketch finds them",
  tasks: [BINARY],
  options: [...descentOptions(), ...heapAndSketchOptions(2)],
  layout: ({ bytes, settings }) =>
    descentParts(bytes, 1, (share) =>
      heapAndSketchParts(share, share >> 1, settings, () => settings.depth, frequentParts),
    ),
  initialise: initialiseScale,
  open: (store) => descend(store, [new CountMinWeights(store)], ["weights"]),
} as const satisfies Method;
