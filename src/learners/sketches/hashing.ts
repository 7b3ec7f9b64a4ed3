// hashing: the signed feature hashing of Weinberger et al., a baseline of Tai, Sharan, Bailis and
// Valiant, "Sketching Linear Classifiers over Data Streams" (2018).
//
// Update: descent.ts's step goes, with a random sign, to the cell that a feature's id hashes to.
// No ids are kept, so there are no top features. The "strong" variant is in strong-hashing.ts.

import { fail } from "../../errors.js";
import type { Example } from "../../features/example.js";
import { BINARY, MULTICLASS, part } from "../../memory/layout.js";
import { choice } from "../../memory/options.js";
import type { Store } from "../../memory/store.js";
import { CountSketch } from "../../structures/count-sketch.js";
import { initialiseScale } from "../../structures/lazy-scale.js";
import type { MergeSources, Method } from "../learner.js";
import { averageSketches } from "./average.js";
import {
  descend,
  descentOptions,
  descentParts,
  PAPER_L2,
  PAPER_RATE,
  storesByClass,
  type Weights,
} from "./descent.js";
import { sizeOption } from "./sizes.js";
import { mergeStrongHashing, openStrongHashing, strongHashingParts } from "./strong-hashing.js";

const STRONG = 1;

class HashedWeights implements Weights {
  private readonly sketch: CountSketch;

  constructor(store: Store) {
    this.sketch = new CountSketch(store.parts.sketch as Float32Array, 1, store.seed);
  }

  dot({ ids, values, start, end }: Example): number {
    let sum = 0;
    for (let i = start; i < end; i++) sum += this.sketch.mean(ids[i]) * values[i];
    return sum;
  }

  add({ ids, values, start, end }: Example, step: number): void {
    for (let i = start; i < end; i++) this.sketch.add(ids[i], step * values[i]);
  }

  weightOf(id: number): number {
    return this.sketch.mean(id);
  }

  each(): void {}

  isConsistent(): boolean {
    return true;
  }
}

export function mergeHashing(into: Store, sources: MergeSources): void {
  if (into.settings.variant === STRONG) mergeStrongHashing(into, sources);
  else averageSketches(into, sources);
}

export const hashing = {
  kind: "learner",
  name: "hashing",
  code: 4,
  summary: "Feature hashing: all bytes go to weights, so it cannot name its features",
  tasks: [BINARY, MULTICLASS],
  // A rate of 0 follows the variant.
  options: [...descentOptions(0), sizeOption("width"), choice("variant", ["plain", "strong"])],
  layout({ bytes, settings, outputs }) {
    if (settings.variant !== STRONG) {
      return descentParts(bytes, outputs, (share) => [
        part("sketch", Float32Array, settings.width || Math.max(1, share >> 2)),
      ]);
    }
    if (settings.l2 !== PAPER_L2 && settings.l2 !== 0) {
      fail("INVALID_OPTION", "strong hashing has no L2 decay: leave l2 out");
    }
    return strongHashingParts(bytes, outputs, settings.width);
  },
  initialise(store) {
    if (store.settings.variant !== STRONG) initialiseScale(store);
  },
  open(store) {
    if (store.settings.variant === STRONG) return openStrongHashing(store);
    const weights = storesByClass(store).map((own) => new HashedWeights(own));
    return descend(store, weights, ["sketch"], store.settings.rate || PAPER_RATE);
  },
} as const satisfies Method;
