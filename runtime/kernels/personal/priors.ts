// Mirrors src/learners/personal/priors.ts.

import { FULL_SCORE, SPREAD } from "../../../src/learners/personal/features";
import { NOISE, PRIORS, VARIANCE } from "../../../src/learners/personal/layout";
import {
  HANDICAP,
  LOSS_KEPT,
  LOSS_MAX,
  PRIOR_RATIO,
  USUAL_PRIOR,
  USUAL_VARIANCE,
} from "../../../src/learners/personal/priors";
import { REGRESSION } from "../../../src/memory/layout";
import { SETTINGS } from "../../specs/c";
import { LOG_PRIOR_RATIO } from "../../specs/personal";
import { classes, setting, task } from "../lib/call";
import { exp } from "../lib/math";
import { addToDouble, doubleOf, featureCount, featureValue, idOf, setDouble } from "./features";
import { setState, state } from "./layout";
import { logTotalOf, scoreOf } from "./score";
import { evidence, lookUp, precision, variance } from "./weights";

function varianceOfPrior(place: f64): f64 {
  return setting(SETTINGS.rate) * USUAL_VARIANCE * exp((place - USUAL_PRIOR) * LOG_PRIOR_RATIO);
}

export function mixPriors(): void {
  let total: f64 = 0;
  let places: f64 = 0;
  for (let prior = 0; prior < PRIORS; prior++) {
    const belief = exp(-state(prior) - f64(HANDICAP * abs(prior - USUAL_PRIOR)));
    total += belief;
    places += belief * f64(prior);
  }
  setState(VARIANCE, varianceOfPrior(places / total));
}

export function tryPriors(): void {
  const tightest = 1 / varianceOfPrior(0);
  for (let output = 0; output < classes(); output++) {
    for (let prior = 0; prior < PRIORS; prior++)
      setDouble(output, prior, doubleOf(output, FULL_SCORE));
    setDouble(output, SPREAD, 0);
    for (let i = 0; i < featureCount; i++) {
      lookUp(idOf(i), output);
      const term = evidence * featureValue(i);
      addToDouble(output, SPREAD, variance * featureValue(i) * featureValue(i));
      for (let prior = 0, tightness = tightest; prior < PRIORS; prior++, tightness /= PRIOR_RATIO) {
        addToDouble(output, prior, term * (1 / (precision + tightness) - variance));
      }
    }
  }
}

function lossOf(prior: i32, target: f64): f64 {
  if (task() !== REGRESSION) return logTotalOf(prior) - scoreOf(prior, i32(target));
  const error = target - scoreOf(prior, 0);
  return (error * error) / (2 * state(NOISE));
}

export function chargePriors(target: f64, weight: f64): void {
  let least = f64.MAX_VALUE;
  for (let prior = 0; prior < PRIORS; prior++) {
    setState(prior, LOSS_KEPT * state(prior) + min<f64>(weight * lossOf(prior, target), LOSS_MAX));
    least = min(least, state(prior));
  }
  for (let prior = 0; prior < PRIORS; prior++) setState(prior, state(prior) - least);
}
