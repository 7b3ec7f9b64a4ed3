import type { Store } from "../../memory/store.js";
import { saturate } from "../../structures/math.js";
import type { MergeSources } from "../learner.js";

// A sketch is linear in the weights, so the average of sketches is the sketch of the average.
// An average also holds a common ancestor's weights exactly once.

/** What each source's stored weights count for in the average. */
export function factorsOf({ stores, shares }: MergeSources): number[] {
  return stores.map((store, i) => shares[i] * store.parts.scale[0]);
}

export function averagePart(
  into: Store,
  name: string,
  stores: readonly Store[],
  factors: readonly number[],
): void {
  const cells = into.parts[name];
  const sources = stores.map((store) => store.parts[name]);
  for (let cell = 0; cell < cells.length; cell++) {
    let sum = 0;
    for (let i = 0; i < sources.length; i++) sum += factors[i] * sources[i][cell];
    cells[cell] = saturate(sum);
  }
}

export function averageSketches(into: Store, sources: MergeSources): void {
  averagePart(into, "bias", sources.stores, sources.shares);
  averagePart(into, "sketch", sources.stores, factorsOf(sources));
}
