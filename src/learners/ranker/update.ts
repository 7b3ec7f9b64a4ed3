import { mix } from "../../structures/hash.js";
import { clamp, sigmoid } from "../../structures/math.js";
import { adjustCell, cellOf, IS_PAIR, loneHash, meanOf } from "./cells.js";
import { noteShortfall } from "./forgetting.js";
import {
  BIAS,
  BIAS_MAX,
  type GainPrior,
  LONE_GAIN,
  PAIR_GAIN,
  VARIANCE,
  type Weights,
} from "./layout.js";
import { eachWeightOfItem, moderationOf } from "./scores.js";
import type { Slate } from "./slate.js";

// With p the expected reward, k its moderation and x a weight's value times its gain, a reward r adds
//
//   to the weight's mean       variance * x * k * (r - p)
//   to the weight's precision  x^2 * k * p * (1 - p)

/** In the precision. Clicks often arrive before the misses, and a run of them must still count. */
const EXPECTED_MAX = 0.9;
/** These floors keep the bias and the gains able to follow a change. */
const BIAS_VARIANCE_MIN = 1e-4;
const GAIN_VARIANCE_MIN = 0.002;
/** The largest share by which one example changes a gain. */
const GAIN_STEP_MAX = 0.3;

/** The gain that a weight's hash, id or cell calls for. */
export function gainOf({ state }: Weights, tagged: number): number {
  return state[tagged & IS_PAIR ? PAIR_GAIN : LONE_GAIN];
}

/** A gain grows while its weights' share of the log odds proves too timid, and shrinks otherwise. */
function adjustGain(
  state: Float64Array,
  at: number,
  prior: GainPrior,
  share: number,
  expected: number,
  reward: number,
): void {
  const precision = expected * (1 - expected) * share * share;
  const before = state[at + VARIANCE];
  const variance = Math.max(GAIN_VARIANCE_MIN, before / (1 + before * precision));
  const step = clamp(variance * share * (reward - expected), -GAIN_STEP_MAX, GAIN_STEP_MAX);
  state[at] = clamp(state[at] * (1 + step), prior.least, prior.most);
  state[at + VARIANCE] = variance;
}

/** What the first item's lone weights add to its log odds. */
function loneShareOf({ cells, state }: Weights, { items, starts }: Slate): number {
  let sum = 0;
  for (let i = 0; i < starts[1]; i++) {
    sum += items.values[i] * meanOf(cellOf(cells, loneHash(items.ids[i])));
  }
  return state[LONE_GAIN] * sum;
}

/** What all of the first item's weights add to its log odds. */
function wholeShareOf({ items, starts, effects, places }: Slate): number {
  let sum = 0;
  for (let i = 0; i < starts[1]; i++) sum += items.values[i] * effects[places[i]];
  return sum;
}

/** Learns the reward of a slate's first item, which these weights have just scored. */
export function learnReward(weights: Weights, slate: Slate, reward: number, noise: number): void {
  const { cells, state, prior } = weights;
  const biasVariance = state[BIAS + VARIANCE];
  const moderation = moderationOf(slate.variances[0] + biasVariance);
  const expected = sigmoid(slate.logOdds[0]);
  const pull = moderation * (reward - expected);
  const capped = Math.min(expected, EXPECTED_MAX);
  const precision = moderation * capped * (1 - capped);
  noteShortfall(weights, expected - reward);
  const loneShare = loneShareOf(weights, slate);
  const pairShare = wholeShareOf(slate) - loneShare;
  eachWeightOfItem(slate, (hash, value) => {
    const scaled = value * gainOf(weights, hash);
    adjustCell(cells, hash, scaled * pull, scaled * scaled * precision, mix(noise ^ hash));
  });
  state[BIAS] = clamp(state[BIAS] + biasVariance * pull, -BIAS_MAX, BIAS_MAX);
  state[BIAS + VARIANCE] = Math.max(
    BIAS_VARIANCE_MIN,
    biasVariance / (1 + biasVariance * precision),
  );
  adjustGain(state, LONE_GAIN, prior.lone, moderation * loneShare, expected, reward);
  adjustGain(state, PAIR_GAIN, prior.pair, moderation * pairShare, expected, reward);
}
