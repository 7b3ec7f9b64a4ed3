import type { Store } from "../../memory/store.js";
import { promote } from "../../structures/active-set.js";
import { CountSketch } from "../../structures/count-sketch.js";
import { mix, reduce, salt } from "../../structures/hash.js";
import { exp } from "../../structures/math.js";
import { WeightHeap } from "../../structures/weight-heap.js";

// Section 8 of Tai, Sharan, Bailis and Valiant, "Sketching Linear Classifiers over Data Streams":
// an AWM-Sketch that tells two streams apart from one item at a time. With the streams' own odds
// as its bias, an item's weight tends to the log of the ratio of its frequencies in them.

/** Rates stop falling here, so that a weight never stops following its stream. */
const VISITS_MAX = 65535;

export class LearnedRatios {
  readonly heap: WeightHeap;
  private readonly sketch: CountSketch;
  private readonly visits: Uint16Array;
  /** Tags of the items that were lately heavy enough for the heap once. */
  private readonly applicants: Uint16Array;
  private readonly salt: number;
  private readonly rate: number;
  private readonly priorCount: number;

  /** An item enters the heap as if it had been seen `priorCount` times where it is rarer. */
  constructor(store: Store, priorCount = 0.5) {
    this.heap = new WeightHeap(store, "heap");
    this.sketch = new CountSketch(store.parts.sketch as Float32Array, 1, store.seed);
    this.visits = store.parts.visits as Uint16Array;
    this.applicants = store.parts.applicants as Uint16Array;
    this.salt = salt(store.seed, 1);
    this.rate = store.settings.rate;
    this.priorCount = priorCount;
  }

  /** `target` is 1 for the first stream and 0 for the second, whose sizes are as `odds` to 1. */
  observe(id: number, target: number, odds: number): void {
    const { heap, sketch, visits } = this;
    const slot = heap.table.find(id);
    const weight = slot < 0 ? sketch.median(id) : heap.weights[slot];
    const probability = odds / (odds + exp(-weight));
    if (slot >= 0) {
      // The step, nearly log(1 + 1 / count), makes the probability the mean of the item's targets.
      const count = visits[slot] * (target ? probability : 1 - probability);
      heap.set(slot, weight + (target ? 1 : -1) / (count + 0.5));
      if (visits[slot] < VISITS_MAX) visits[slot]++;
      return;
    }
    const change = this.rate * (target - probability);
    if (heap.admits(weight + change) && this.hasAppliedBefore(id)) {
      // Left in the sketch, the weight would lift every item that shares its cell into the heap.
      sketch.add(id, -weight);
      const prior = Math.ceil(this.priorCount / Math.min(probability, 1 - probability));
      visits[promote(heap, sketch, id, weight + change)] = Math.min(prior, VISITS_MAX);
    } else sketch.add(id, change);
  }

  /** Items that never come again, such as serial numbers, would fill the heap on borrowed weights. */
  private hasAppliedBefore(id: number): boolean {
    const hash = mix(id ^ this.salt);
    const place = reduce(hash, this.applicants.length);
    const tag = mix(hash) & 65535 || 1;
    const known = this.applicants[place] === tag;
    this.applicants[place] = known ? 0 : tag;
    return known;
  }
}
