// space-saving, a baseline of Tai, Sharan, Bailis and Valiant,
// "Sketching Linear Classifiers over Data Streams" (2018), with counts by Metwally et al.
//
// Update: descent.ts's step, for the features that have a counter. An entrant takes over the lowest
// counter, with its count.

import type { Example } from "../../features/example.js";
import { BINARY } from "../../memory/layout.js";
import type { Store } from "../../memory/store.js";
import { COUNT_MAX } from "../../structures/count-min.js";
import { mix, salt } from "../../structures/hash.js";
import { initialiseScale } from "../../structures/lazy-scale.js";
import { halve } from "../../structures/linear-algebra.js";
import type { Method } from "../learner.js";
import { descend, descentOptions, descentParts } from "./descent.js";
import { FrequentWeights, frequentParts } from "./frequent.js";
import { fillWithEntries, sizeOption } from "./sizes.js";

class SpaceSavingWeights extends FrequentWeights {
  private readonly store: Store;

  constructor(store: Store) {
    super(store);
    this.store = store;
  }

  /** One absent feature, drawn at random, enters: if all did, a long example would flush the heap. */
  observe({ ids, start, end }: Example): void {
    const counts = this.counts;
    const noise = salt(this.store.seed, this.store.examples[0] | 0);
    let entrant = -1;
    for (let i = start; i < end; i++) {
      const slot = counts.table.find(ids[i]);
      if (slot >= 0) this.countOnce(slot);
      else if (!counts.isFull()) counts.insert(ids[i], 1);
      else if (entrant < 0 || mix(ids[i] ^ noise) > mix(ids[entrant] ^ noise)) entrant = i;
    }
    if (entrant < 0) return;
    const rarest = counts.lightest();
    counts.table.replace(rarest, ids[entrant]);
    this.weights[rarest] = 0;
    this.countOnce(rarest);
  }

  private countOnce(slot: number): void {
    const counts = this.counts;
    counts.set(slot, counts.weights[slot] + 1);
    if (counts.weights[slot] >= COUNT_MAX) halve(counts.weights);
  }
}

export const spaceSaving = {
  kind: "learner",
  name: "space-saving",
  code: 7,
  summary: "Weights for the most frequent features, as Space Saving finds them",
  tasks: [BINARY],
  options: [...descentOptions(), sizeOption("features")],
  layout: ({ bytes, settings }) =>
    descentParts(bytes, 1, (share) => fillWithEntries(share, settings.features, frequentParts)),
  initialise: initialiseScale,
  open: (store) => descend(store, [new SpaceSavingWeights(store)], ["weights"]),
} as const satisfies Method;
