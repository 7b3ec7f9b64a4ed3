// Noisy labels want a narrow prior, and a person who contradicts the base wants a wide one. Each
// prior keeps the loss that it would have had, and the one in force is their weighted geometric mean.

import { REGRESSION } from "../../memory/layout.js";
import type { Scratch } from "../../memory/scratch.js";
import { exp, log } from "../../structures/math.js";
import { doublesOf, FULL_SCORE, SPREAD } from "./features.js";
import { NOISE, type Personal, PRIORS, VARIANCE } from "./layout.js";
import { logTotalOf, scoreOf } from "./score.js";
import { lookUp, varianceAt } from "./weights.js";

/** The prior that a new part believes in, and its variance. Each next one is so many times as wide. */
export const USUAL_PRIOR = 1;
export const USUAL_VARIANCE = 0.06;
export const PRIOR_RATIO = 8;
/** The loss that a prior has to make up, for each place that it lies from the usual one. */
export const HANDICAP = 3;
/** Losses fade over about a hundred examples. */
export const LOSS_KEPT = 0.99;
/** No example costs a prior more than this, so a few wrong labels settle nothing. */
export const LOSS_MAX = 8;

/** `place` need not be whole. */
function varianceOfPrior({ store }: Personal, place: number): number {
  return store.settings.rate * USUAL_VARIANCE * exp((place - USUAL_PRIOR) * log(PRIOR_RATIO));
}

export function mixPriors(model: Personal): void {
  const { state } = model;
  let total = 0;
  let places = 0;
  for (let prior = 0; prior < PRIORS; prior++) {
    const belief = exp(-state[prior] - HANDICAP * Math.abs(prior - USUAL_PRIOR));
    total += belief;
    places += belief * prior;
  }
  state[VARIANCE] = varianceOfPrior(model, places / total);
}

/** Sets each output's doubles: what its score would be under each prior, and the weights' spread. */
export function tryPriors(model: Personal, scratch: Scratch, outputs: number): void {
  const { words, doubles, count } = scratch;
  const tightest = 1 / varianceOfPrior(model, 0);
  for (let output = 0; output < outputs; output++) {
    const at = doublesOf(scratch, output);
    for (let prior = 0; prior < PRIORS; prior++) doubles[at + prior] = doubles[at + FULL_SCORE];
    doubles[at + SPREAD] = 0;
    for (let i = 0; i < count; i++) {
      lookUp(model, words[i], output);
      const variance = varianceAt(model, model.precision);
      const term = model.evidence * doubles[i];
      doubles[at + SPREAD] += variance * doubles[i] * doubles[i];
      for (let prior = 0, tightness = tightest; prior < PRIORS; prior++, tightness /= PRIOR_RATIO) {
        doubles[at + prior] += term * (1 / (model.precision + tightness) - variance);
      }
    }
  }
}

function lossOf(
  model: Personal,
  scratch: Scratch,
  prior: number,
  target: number,
  outputs: number,
): number {
  if (model.store.task !== REGRESSION) {
    return logTotalOf(model, scratch, prior, outputs) - scoreOf(model, scratch, prior, target);
  }
  const error = target - scoreOf(model, scratch, prior, 0);
  return (error * error) / (2 * model.state[NOISE]);
}

/** Charges each prior for the scores that `tryPriors` left. The best one's loss is kept at 0. */
export function chargePriors(
  model: Personal,
  scratch: Scratch,
  target: number,
  outputs: number,
  weight: number,
): void {
  const { state } = model;
  let least = Number.MAX_VALUE;
  for (let prior = 0; prior < PRIORS; prior++) {
    const loss = Math.min(weight * lossOf(model, scratch, prior, target, outputs), LOSS_MAX);
    state[prior] = LOSS_KEPT * state[prior] + loss;
    least = Math.min(least, state[prior]);
  }
  for (let prior = 0; prior < PRIORS; prior++) state[prior] -= least;
}
