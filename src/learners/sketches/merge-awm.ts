import type { Store } from "../../memory/store.js";
import type { ActiveSet } from "../../structures/active-set.js";
import type { MergeSources } from "../learner.js";
import { averageSketches, factorsOf } from "./average.js";
import { openActiveSet } from "./awm.js";
import { storesByClass } from "./descent.js";

function mergeActiveSets(into: ActiveSet, sets: ActiveSet[], factors: number[]): void {
  const ids = new Set<number>();
  for (const { heap } of sets) heap.each(1, (id) => ids.add(id));
  const candidates = Array.from(ids, (id) => ({
    id,
    weight: sets.reduce((sum, set, i) => sum + factors[i] * set.weightOf(id), 0),
  })).sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight) || a.id - b.id);
  const { heap, sketch } = into;
  for (const { id, weight } of candidates.splice(0, heap.table.capacity)) heap.insert(id, weight);
  // The rest are evicted as learning would evict them, the lightest first.
  for (const { id, weight } of candidates.reverse()) sketch.add(id, weight - sketch.median(id));
}

export function mergeAwm(into: Store, sources: MergeSources): void {
  averageSketches(into, sources);
  const classes = sources.stores.map(storesByClass);
  storesByClass(into).forEach((own, output) => {
    const sets = classes.map((stores) => openActiveSet(stores[output]));
    mergeActiveSets(openActiveSet(own), sets, factorsOf(sources));
  });
}
