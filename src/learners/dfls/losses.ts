import { exp, log, sigmoid } from "../../structures/math.js";

/** A loss in one row's score, up to a constant, with its first two derivatives. */
export interface Loss {
  value(score: number, target: number): number;
  slope(score: number, target: number): number;
  curvature(score: number, target: number): number;
  /** The target that a score stands for, and the reverse. */
  mean(score: number): number;
  link(mean: number): number;
  /** The targets for which it has a floor. */
  range: [number, number];
}

export const LOSS_NAMES = ["squared", "logistic", "poisson", "gamma"] as const;

export const LOSSES: Record<(typeof LOSS_NAMES)[number], Loss> = {
  squared: {
    value: (score, target) => ((score - target) * (score - target)) / 2,
    slope: (score, target) => score - target,
    curvature: () => 1,
    mean: (score) => score,
    link: (mean) => mean,
    range: [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY],
  },
  logistic: {
    value: (score, target) => Math.max(score, 0) - target * score + log(1 + exp(-Math.abs(score))),
    slope: (score, target) => sigmoid(score) - target,
    curvature: (score) => sigmoid(score) * sigmoid(-score),
    mean: sigmoid,
    link: (mean) => log(mean / (1 - mean)),
    range: [0, 1],
  },
  poisson: {
    value: (score, target) => exp(score) - target * score,
    slope: (score, target) => exp(score) - target,
    curvature: exp,
    mean: exp,
    link: log,
    range: [0, Number.POSITIVE_INFINITY],
  },
  gamma: {
    value: (score, target) => score + target * exp(-score),
    slope: (score, target) => 1 - target * exp(-score),
    curvature: (score, target) => target * exp(-score),
    mean: exp,
    link: log,
    range: [0, Number.POSITIVE_INFINITY],
  },
};
