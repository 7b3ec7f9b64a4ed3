import { fail, show } from "../../errors.js";
import { hashText } from "../../features/ids.js";
import type { Input } from "../../features/input.js";
import { fingerprint, pick } from "../../learners/ranker/choice.js";
import { forget } from "../../learners/ranker/forgetting.js";
import {
  BIAS,
  type Columns,
  openWeights,
  VARIANCE,
  type Weights,
} from "../../learners/ranker/layout.js";
import { observeInputs } from "../../learners/ranker/observing.js";
import { type Crossing, cross, moderationOf, scoreItems } from "../../learners/ranker/scores.js";
import { learnReward } from "../../learners/ranker/update.js";
import type { Engine } from "../../memory/blueprint.js";
import type { Store } from "../../memory/store.js";
import { bestFirst } from "../../structures/best-first.js";
import { salt } from "../../structures/hash.js";
import { sigmoid } from "../../structures/math.js";
import { Random } from "../../structures/random.js";
import type { Feature } from "../explanations.js";
import { Model, requireTopCount, requireUnchangedBase } from "../model.js";
import {
  heaviestWeights,
  keepNames,
  type PairContribution,
  pairContributions,
} from "./explanations.js";
import { type RankerItem, Reading } from "./reading.js";

export interface Ranked<Item> {
  /** Its place among the items that were given. */
  index: number;
  item: Item;
  /** The reward that it is expected to get, from 0 to 1. */
  score: number;
}

export interface Choice<Item> {
  /** Its place among the items that were given. */
  index: number;
  item: Item;
  /** The chance that this call had of picking it. */
  probability: number;
}

/** @internal */
export function readReward(reward: unknown): number {
  if (typeof reward === "boolean") return +reward;
  if (typeof reward === "number" && reward >= 0 && reward <= 1) return reward;
  return fail("INVALID_LABEL", `the reward is ${show(reward)}: give true, false or 0 to 1`);
}

function readNonce(nonce: unknown): string {
  if (nonce === undefined) return "";
  if (typeof nonce === "string" || Number.isFinite(nonce)) return `#${nonce}`;
  return fail("INVALID_OPTION", `the nonce is ${show(nonce)}: give a string or a number`);
}

/** Orders items, or picks one, and learns from what was shown. Made by `ranker()` or `load()`. */
export class Ranker extends Model {
  /** @internal */
  readonly base: Ranker | undefined;
  readonly #baseExamples: number | undefined;
  readonly #weights: Weights;
  readonly #columns: Columns;
  readonly #crossing: Crossing;

  /** @internal */
  constructor(store: Store, crossing: Crossing, base?: Ranker) {
    super(store);
    this.base = base;
    this.#baseExamples = base?.examples;
    this.#weights = openWeights(store);
    this.#columns = base ? base.#columns : (this.#weights.columns as Columns);
    this.#crossing = crossing;
  }

  override get engine(): Engine {
    return this.#crossing === cross ? "js" : "wasm";
  }

  /** The best `count` items, or all of them, best first. It does not explore. */
  rank<const Item extends RankerItem>(
    context: Input,
    items: readonly Item[],
    count = Number.POSITIVE_INFINITY,
  ): Ranked<Item>[] {
    requireTopCount(count, "items", "rank");
    const reading = this.#score(context, items);
    const { logOdds, itemCount } = reading.slate;
    const order = bestFirst(logOdds, itemCount, count);
    const ranked: Ranked<Item>[] = [];
    for (let place = 0; place < order.length; place++) {
      const index = order[place];
      ranked.push({ index, item: items[index], score: sigmoid(logOdds[index]) });
    }
    reading.release();
    return ranked;
  }

  /**
   * Picks an item, exploring as far as it is unsure. Until it learns again, the same input gives
   * the same pick: give each call a `nonce` of its own, such as a request's id, for a fresh draw.
   */
  choose<const Item extends RankerItem>(
    context: Input,
    items: readonly Item[],
    nonce?: string | number,
  ): Choice<Item> {
    const start = hashText(this.#noise(), readNonce(nonce));
    const reading = this.#score(context, items);
    const { slate } = reading;
    if (slate.itemCount === 0) fail("INVALID_EXAMPLE", "there are no items: give at least one");
    const draw = new Random(fingerprint(fingerprint(start, slate.context), slate.items));
    const { index, probability } = pick(slate, draw.uniform());
    reading.release();
    return { index, item: items[index], probability };
  }

  /** Learns the reward that an item got in a context. It may come late, and in any order. */
  learn(context: Input, item: RankerItem, reward: boolean | number): void {
    const target = readReward(reward);
    const reading = this.#score(context, [item]);
    const weights = this.#weights;
    const noise = this.#noise();
    learnReward(weights, reading.slate, target, noise);
    keepNames(weights, reading, item);
    forget(weights, noise);
    observeInputs(weights, reading.context, reading.item, noise);
    this.store.examples[0]++;
    reading.release();
  }

  /** What each feature of the item, alone and with each of the context's, adds to its log odds. */
  explain(context: Input, item: RankerItem): PairContribution[] {
    const reading = this.#read(context, [item]);
    const { slate } = reading;
    const terms = (this.base ? [this.base, this] : [this]).map((model) => {
      const weights = model.#weights;
      scoreItems(weights, slate, model.#crossing);
      return { weights, scale: moderationOf(slate.variances[0] + weights.state[BIAS + VARIANCE]) };
    });
    const contributions = pairContributions(terms, reading, item);
    reading.release();
    return contributions;
  }

  /** The heaviest of its own weights, for or against. They have names with the `names` option. */
  top(count = 10): Feature[] {
    requireTopCount(count, "features");
    return heaviestWeights(this.#weights, count);
  }

  /** @internal Of the reward that one item is expected to get. */
  logOddsOf(context: Input, item: RankerItem): number {
    const reading = this.#score(context, [item]);
    reading.release();
    return reading.slate.logOdds[0];
  }

  #noise(): number {
    return salt(this.seed, this.examples);
  }

  #read(context: Input, items: readonly RankerItem[]): Reading {
    requireUnchangedBase(this.base, this.#baseExamples);
    return Reading.of(context, items, this.#columns);
  }

  #score(context: Input, items: readonly RankerItem[]): Reading {
    const reading = this.#read(context, items);
    if (this.base) scoreItems(this.base.#weights, reading.slate, this.base.#crossing);
    scoreItems(this.#weights, reading.slate, this.#crossing);
    return reading;
  }
}
