import type { Example } from "../../features/example.js";
import { BINARY } from "../../memory/layout.js";
import type { Store } from "../../memory/store.js";
import { COUNT_MAX, CountMin, halve } from "../../structures/count-min.js";
import type { Method } from "../learner.js";
import { descend, descentOptions, descentParts, initialiseDescent } from "./descent.js";
import { FrequentWeights, frequentParts } from "./frequent.js";
import { heapAndSketchParts, shapeOptions } from "./shape.js";

// The Count-Min Frequent Features baseline of Tai, Sharan, Bailis and Valiant.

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
        halve(this.sketch.cells);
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
  options: [...descentOptions(), ...shapeOptions(2)],
  layout: ({ bytes, settings }) =>
    descentParts(bytes, 1, (share) =>
      heapAndSketchParts(share, share >> 1, settings, () => settings.depth, frequentParts),
    ),
  initialise: initialiseDescent,
  open: (store) => descend(store, [new CountMinWeights(store)], ["weights"]),
} as const satisfies Method;
