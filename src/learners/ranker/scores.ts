import { sqrt } from "../../structures/math.js";
import { cellOf, loneHash, meanOf, pairHash, varianceOf } from "./cells.js";
import { BIAS, LONE_GAIN, PAIR_GAIN, VARIANCE, type Weights } from "./layout.js";
import type { Slate } from "./slate.js";

/** The usual constant is pi/8. With a variance for each weight alone, this one learns faster. */
const MODERATION = 0.25;

/** Sets a slate's `effects` and `effectVariances`. A kernel gives the same bits as `cross`. */
export type Crossing = (weights: Weights, slate: Slate) => void;

/** What uncertain log odds are multiplied by, to give those of the expected reward. */
export function moderationOf(variance: number): number {
  return 1 / sqrt(1 + MODERATION * variance);
}

export function cross({ cells, state }: Weights, slate: Slate): void {
  const { contextKeys, distinctIds, effects, effectVariances } = slate;
  const { values, count } = slate.context;
  const loneGain = state[LONE_GAIN];
  const pairGain = state[PAIR_GAIN];
  for (let i = 0; i < slate.distinctCount; i++) {
    let sum = 0;
    let variance = 0;
    for (let j = 0; j < count; j++) {
      const cell = cellOf(cells, pairHash(distinctIds[i], contextKeys[j]));
      sum += values[j] * meanOf(cell);
      variance += values[j] * values[j] * varianceOf(cell);
    }
    const lone = cellOf(cells, loneHash(distinctIds[i]));
    effects[i] = loneGain * meanOf(lone) + pairGain * sum;
    effectVariances[i] = loneGain * loneGain * varianceOf(lone) + pairGain * pairGain * variance;
  }
}

/** Adds a model's view of each item to the slate's `logOdds`, which hold its base's, or zeros. */
export function scoreItems(weights: Weights, slate: Slate, crossing: Crossing): void {
  crossing(weights, slate);
  const { starts, places, effects, effectVariances, logOdds, means, variances } = slate;
  const { values } = slate.items;
  const { state } = weights;
  for (let item = 0; item < slate.itemCount; item++) {
    let mean = state[BIAS];
    let variance = 0;
    for (let i = starts[item]; i < starts[item + 1]; i++) {
      mean += values[i] * effects[places[i]];
      variance += values[i] * values[i] * effectVariances[places[i]];
    }
    means[item] = logOdds[item] + mean;
    variances[item] = variance;
    logOdds[item] += mean * moderationOf(variance + state[BIAS + VARIANCE]);
  }
}

/** Visits each weight of a slate's first item. `contextAt` is -1 for a lone weight. */
export function eachWeightOfItem(
  { items, context, contextKeys, starts }: Slate,
  visit: (hash: number, value: number, itemAt: number, contextAt: number) => void,
): void {
  for (let i = 0; i < starts[1]; i++) {
    visit(loneHash(items.ids[i]), items.values[i], i, -1);
    for (let j = 0; j < context.count; j++) {
      visit(pairHash(items.ids[i], contextKeys[j]), items.values[i] * context.values[j], i, j);
    }
  }
}
