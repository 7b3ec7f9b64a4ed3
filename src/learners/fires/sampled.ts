import { type Part, part } from "../../memory/layout.js";
import type { Store } from "../../memory/store.js";
import { cutter } from "../../structures/linear-algebra.js";
import { clamp, sigmoid, sqrt } from "../../structures/math.js";
import { Random } from "../../structures/random.js";
import { type Head, movedDeviation, movedMean } from "./head.js";

/** Keeps a sample's likelihood above zero, however wrong it is. */
const LOG_ODDS_MAX = 40;
/** Every example moves all of the upper parameters, which would swing at the features' rate. */
const UPPER_RATE_SHARE = 0.03;

/** The sizes of a model whose likelihood has to be sampled. */
export interface Sizes {
  /** How many sums of features it takes in. */
  units: number;
  /** Those and its other nodes. */
  nodes: number;
  parameters: number;
  /** How many of the parameters, at their end, are standard deviations. */
  deviations: number;
}

/** `scratch` goes on from the two moments of each unit. */
export function sampledParts({ units, nodes, parameters }: Sizes): Part[] {
  return [
    part("scratch", Float64Array, 4 * units + 3 * nodes + parameters),
    part("random", Float64Array, 1),
    part("upperParameters", Float32Array, parameters),
  ];
}

/**
 * Estimates the marginal likelihood by Monte Carlo. A sum of normal parameters is normal, so it
 * draws each node's sum in place of each parameter: the same distribution, for far fewer draws.
 */
export abstract class Sampled implements Head {
  protected readonly sizes: Sizes;
  protected readonly parameters: Float32Array;
  protected readonly gradients: Float64Array;
  /** By node. A node's slope is that of the log odds in its sum. */
  protected readonly outputs: Float64Array;
  protected readonly nodeSlopes: Float64Array;
  /** By node: its standard normal draw over its sum's deviation, twice the sum's slope in its variance. */
  protected readonly noises: Float64Array;
  private readonly means: Float64Array;
  private readonly variances: Float64Array;
  private readonly meanGradients: Float64Array;
  private readonly varianceGradients: Float64Array;
  private readonly random: Random;
  private readonly samples: number;

  constructor(store: Store, sizes: Sizes) {
    const cut = cutter(store.parts.scratch as Float64Array);
    this.means = cut(sizes.units);
    this.variances = cut(sizes.units);
    this.meanGradients = cut(sizes.units);
    this.varianceGradients = cut(sizes.units);
    this.outputs = cut(sizes.nodes);
    this.nodeSlopes = cut(sizes.nodes);
    this.noises = cut(sizes.nodes);
    this.gradients = cut(sizes.parameters);
    this.sizes = sizes;
    this.parameters = store.parts.upperParameters as Float32Array;
    this.random = new Random(store.seed, store.parts.random as Float64Array);
    this.samples = store.settings.samples;
  }

  /** The log odds, with every sum drawn if `noisy`, and at its mean otherwise. */
  protected abstract forward(noisy: boolean): number;
  /** After `forward`: sets the units' slopes, and adds the parameters' to `gradients`, all times `slope`. */
  protected abstract backward(slope: number): void;

  score(): number {
    return this.forward(false);
  }

  slopes(): void {
    this.forward(false);
    this.backward(1);
    for (let unit = 0; unit < this.sizes.units; unit++) this.means[unit] = this.nodeSlopes[unit];
  }

  learn(sign: number, offset: number, rate: number): void {
    const { units } = this.sizes;
    let likelihoods = 0;
    for (let sample = 0; sample < this.samples; sample++) {
      const logOdds = clamp(sign * (offset + this.forward(true)), -LOG_ODDS_MAX, LOG_ODDS_MAX);
      const likelihood = sigmoid(logOdds);
      likelihoods += likelihood;
      this.backward(sign * likelihood * (1 - likelihood));
      for (let unit = 0; unit < units; unit++) {
        this.meanGradients[unit] += this.nodeSlopes[unit];
        this.varianceGradients[unit] += this.nodeSlopes[unit] * this.noises[unit];
      }
    }
    for (let unit = 0; unit < units; unit++) {
      this.means[unit] = this.meanGradients[unit] / likelihoods;
      this.variances[unit] = this.varianceGradients[unit] / likelihoods;
    }
    this.climb((UPPER_RATE_SHARE * rate) / likelihoods);
  }

  protected sumOfUnit(unit: number, noisy: boolean): number {
    return this.draw(unit, this.means[unit], noisy ? this.variances[unit] : 0);
  }

  protected draw(node: number, mean: number, variance: number): number {
    this.noises[node] = 0;
    if (variance === 0) return mean;
    this.noises[node] = this.random.normal() / sqrt(variance);
    return mean + this.noises[node] * variance;
  }

  private climb(step: number): void {
    const { parameters, gradients } = this;
    const firstDeviation = parameters.length - this.sizes.deviations;
    for (let i = 0; i < parameters.length; i++) {
      const moved = i < firstDeviation ? movedMean : movedDeviation;
      parameters[i] = moved(parameters[i], step * gradients[i]);
    }
  }
}
