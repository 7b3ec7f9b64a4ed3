import { fail, show } from "../errors.js";
import type { Input } from "../features/input.js";
import { part } from "../memory/layout.js";
import { requireConsistent } from "../memory/snapshot.js";
import type { Store } from "../memory/store.js";
import { Model, type Standalone } from "../models/model.js";
import { Workspace } from "../models/workspace.js";
import { exp } from "../structures/math.js";
import { withBands } from "./ratios/bands.js";
import {
  allocateFinder,
  areCounts,
  FINDER_OPTIONS,
  type FinderOptions,
  finderParts,
} from "./ratios/layout.js";
import { LearnedRatios } from "./ratios/learned.js";
import { type Item, NamedItems } from "./ratios/named-items.js";
import { PairedCounts } from "./ratios/paired-counts.js";

// Streaming explanation: section 8.1 of Tai, Sharan, Bailis and Valiant.

export interface Risk extends Item {
  /** The log of how many times more common the attribute is among outliers than among the rest. */
  weight: number;
  /** The share of outliers among the rows that have it, over that among the rows that do not. */
  relativeRisk: number;
}

const INLIERS = 0;
const OUTLIERS = 1;
/** Counts matter only for attributes that many rows have, so a small sketch of them is enough. */
const COUNT_DEPTH = 2;
const COUNT_SHARE = 1 / 16;

/** Finds the attributes that mark the outliers of a stream. */
export class RiskFinder extends Model {
  private readonly totals: Float64Array;
  private readonly ratios: LearnedRatios;
  private readonly counts: PairedCounts;
  private readonly items: NamedItems;

  /** @internal */
  constructor(store: Store) {
    super(store);
    const cells = store.parts.counts as Float32Array;
    this.totals = store.parts.totals as Float64Array;
    this.ratios = new LearnedRatios(store);
    this.counts = new PairedCounts(cells, this.totals, COUNT_DEPTH, store.seed);
    this.items = new NamedItems(store, this.ratios.heap);
    const sound = areCounts(this.totals) && this.counts.isConsistent() && this.items.isConsistent();
    requireConsistent(sound, "explain state");
  }

  /** Takes one row. Its categories, words, tokens and ranges of numbers are its attributes. */
  learn(row: Input, isOutlier: boolean | number): void {
    if (typeof isOutlier !== "boolean" && ![1, 0, -1].includes(isOutlier)) {
      fail("INVALID_LABEL", `isOutlier is ${show(isOutlier)}: give true or false`);
    }
    const attributes = withBands(row) as Input;
    const workspace = Workspace.take();
    const { ids, start, end } = workspace.encoder.encode(attributes);
    const side = Number(isOutlier) > 0 ? OUTLIERS : INLIERS;
    const odds = this.odds();
    this.totals[side]++;
    for (let i = start; i < end; i++) {
      this.ratios.observe(ids[i], side, odds);
      this.counts.add(ids[i], side);
    }
    workspace.encoder.origins.tellNames(this.items);
    workspace.release();
    this.store.examples[0]++;
  }

  /** The attributes of highest relative risk, or with "inliers" those of lowest. */
  top(count = 10, marking: "outliers" | "inliers" = "outliers"): Risk[] {
    if (marking !== "outliers" && marking !== "inliers") {
      fail("INVALID_OPTION", `top() was given ${show(marking)}: give "outliers" or "inliers"`);
    }
    const sign = marking === "outliers" ? 1 : -1;
    return this.items.top(
      count,
      (id, weight) =>
        sign * weight > 0 ? { weight, relativeRisk: this.relativeRisk(id, weight) } : undefined,
      (risk) => sign * risk.relativeRisk,
    );
  }

  private odds(): number {
    return (this.totals[OUTLIERS] + 1) / (this.totals[INLIERS] + 1);
  }

  private relativeRisk(id: number, weight: number): number {
    const odds = this.odds();
    const [inliers, outliers] = [INLIERS, OUTLIERS].map(
      (side) => this.totals[side] - this.counts.countOf(id, side),
    );
    // One made-up row of average risk stands in where every row has the attribute.
    const riskWithout = (outliers + odds / (odds + 1)) / (inliers + outliers + 1);
    return odds / (odds + exp(-weight)) / riskWithout;
  }
}

export const explainMethod = {
  kind: "standalone",
  name: "explain",
  code: 25,
  summary: "Which attributes mark the outliers of a stream, with their relative risk",
  options: FINDER_OPTIONS,
  layout({ bytes, settings }) {
    const width = Math.max(1, Math.floor((bytes * COUNT_SHARE) / (8 * COUNT_DEPTH)));
    return finderParts(bytes, settings, [
      part("totals", Float64Array, 2),
      part("counts", Float32Array, 2 * COUNT_DEPTH * width),
    ]);
  },
  wrap: (store) => new RiskFinder(store),
} as const satisfies Standalone<RiskFinder>;

export function riskFinder(options: FinderOptions = {}): RiskFinder {
  return new RiskFinder(allocateFinder(explainMethod, options));
}
