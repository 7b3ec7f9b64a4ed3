import { fail, show } from "../errors.js";
import { hashText, ROOT } from "../features/ids.js";
import { heapParts } from "../learners/sketches/sizes.js";
import type { CommonOptions } from "../memory/blueprint.js";
import { part } from "../memory/layout.js";
import { choice, type OptionsOf, whole } from "../memory/options.js";
import { requireConsistent } from "../memory/snapshot.js";
import type { Store } from "../memory/store.js";
import { Model, type Standalone } from "../models/model.js";
import { DEPTH_MAX } from "../structures/count-sketch.js";
import { exp, log } from "../structures/math.js";
import { WeightHeap } from "../structures/weight-heap.js";
import { allocateFinder, areCounts, FINDER_OPTIONS, finderParts } from "./ratios/layout.js";
import { LearnedRatios } from "./ratios/learned.js";
import { type Item, NamedItems } from "./ratios/named-items.js";
import { PairedCounts } from "./ratios/paired-counts.js";

// Relative deltoids: section 8.2 of Tai, Sharan, Bailis and Valiant.

export interface DeltoidOptions extends CommonOptions, OptionsOf<typeof deltoidsMethod> {}

export interface Deltoid extends Item {
  /** The item's share of the first stream over its share of the second. */
  ratio: number;
}

const SECOND = 0;
const FIRST = 1;
const COUNT_MIN = 1;
const COUNT_MIN_DEPTH = 4;

/** A way to estimate the log ratios of the items in a heap. */
interface Estimator {
  heap: WeightHeap;
  observe(id: number, stream: number, odds: number): void;
  /** Where the heap's own weights go stale. */
  logRatioOf?(id: number, odds: number): number;
  isConsistent?(): boolean;
}

function countedRatios(store: Store): Estimator {
  const { parts, settings, seed } = store;
  const totals = parts.totals as Float64Array;
  const counts = new PairedCounts(parts.sketch as Float32Array, totals, settings.depth, seed);
  const heap = new WeightHeap(store, "heap");
  const logRatioOf = (id: number, odds: number): number =>
    log((counts.countOf(id, FIRST) + 1) / (counts.countOf(id, SECOND) + 1) / odds);
  return {
    heap,
    logRatioOf,
    observe(id, stream, odds) {
      counts.add(id, stream);
      heap.put(id, logRatioOf(id, odds));
    },
    isConsistent: () => counts.isConsistent(),
  };
}

function idOf(item: unknown): number {
  if (typeof item === "string") return hashText(ROOT, item) >>> 0;
  if (typeof item !== "number" || item >>> 0 !== item) {
    fail(
      "INVALID_EXAMPLE",
      `the item is ${show(item)}: give a string, or a whole number from 0 to 4294967295`,
    );
  }
  return item;
}

/** Finds the items whose frequencies differ most between two streams that run side by side. */
export class DeltoidFinder extends Model {
  private readonly totals: Float64Array;
  private readonly estimator: Estimator;
  private readonly items: NamedItems;

  /** @internal */
  constructor(store: Store) {
    super(store);
    this.totals = store.parts.totals as Float64Array;
    this.estimator =
      store.settings.variant === COUNT_MIN ? countedRatios(store) : new LearnedRatios(store);
    this.items = new NamedItems(store, this.estimator.heap);
    const sound = areCounts(this.totals) && this.items.isConsistent();
    requireConsistent(sound && (this.estimator.isConsistent?.() ?? true), "deltoids state");
  }

  /** Takes one occurrence of an item. A number is its own id. */
  learn(item: string | number, stream: "first" | "second"): void {
    if (stream !== "first" && stream !== "second") {
      fail("INVALID_LABEL", `the stream is ${show(stream)}: give "first" or "second"`);
    }
    const id = idOf(item);
    const side = stream === "first" ? FIRST : SECOND;
    const odds = this.odds();
    this.totals[side]++;
    this.estimator.observe(id, side, odds);
    if (typeof item === "string" && this.items.wants(id)) this.items.hear(id, item);
    this.store.examples[0]++;
  }

  /** The items whose ratio is farthest from 1, either way. */
  top(count = 10): Deltoid[] {
    return this.items.top(
      count,
      (id, weight) => ({ ratio: exp(this.estimator.logRatioOf?.(id, this.odds()) ?? weight) }),
      ({ ratio }) => Math.max(ratio, 1 / ratio),
    );
  }

  private odds(): number {
    return (this.totals[FIRST] + 1) / (this.totals[SECOND] + 1);
  }
}

export const deltoidsMethod = {
  kind: "standalone",
  name: "deltoids",
  code: 26,
  summary: "Which items differ most in relative frequency between two streams",
  options: [
    ...FINDER_OPTIONS,
    // "count-min" is the baseline: the ratio of two Count-Min sketches.
    choice("variant", ["awm", "count-min"]),
    // Rows in each sketch of the baseline.
    whole("depth", COUNT_MIN_DEPTH, 1, DEPTH_MAX),
  ],
  layout({ bytes, settings }) {
    const own = [part("totals", Float64Array, 2)];
    if (settings.variant === COUNT_MIN) {
      return finderParts(bytes, settings, own, 2 * settings.depth, heapParts);
    }
    if (settings.depth !== COUNT_MIN_DEPTH) {
      fail("INVALID_OPTION", 'depth is for the variant "count-min": leave it out');
    }
    return finderParts(bytes, settings, own);
  },
  wrap: (store) => new DeltoidFinder(store),
} as const satisfies Standalone<DeltoidFinder>;

export function deltoidFinder(options: DeltoidOptions = {}): DeltoidFinder {
  return new DeltoidFinder(allocateFinder(deltoidsMethod, options));
}
