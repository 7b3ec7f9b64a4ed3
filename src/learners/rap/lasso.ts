import { conjugateGradients, type LinearSystem } from "../../structures/conjugate-gradients.js";
import { addColumn, softThreshold, triangle } from "../../structures/linear-algebra.js";
import type { Moments } from "../../structures/moments.js";

/** How many vectors of a cell for each channel a `Lasso` takes. */
export const LASSO_VECTORS = 6;
/** Of the optimality conditions, as a share of the target's deviation. */
const TOLERANCE = 1e-9;
const ROUNDS_MAX = 200;

function sign(value: number): number {
  return value > 0 ? 1 : value < 0 ? -1 : 0;
}

/**
 * The Lasso on a covariance matrix whose last channel is the target. The penalty is on the weights
 * of standardised channels. Coordinate descent finds which weights are active, and conjugate
 * gradients settle those: descent alone crawls when channels are correlated.
 */
export class Lasso implements LinearSystem {
  readonly solution: Float64Array;
  readonly residual: Float64Array;
  readonly direction: Float64Array;
  readonly product: Float64Array;
  /** One over each channel's deviation, or 0 for a constant one. */
  private readonly scales: Float64Array;
  /** Each channel's covariance with the residual. */
  private readonly pulls: Float64Array;
  private readonly moments: Moments;
  private readonly weights: Float64Array;
  private readonly active: Uint32Array;

  constructor(
    moments: Moments,
    weights: Float64Array,
    active: Uint32Array,
    cut: (length: number) => Float64Array,
  ) {
    this.moments = moments;
    this.weights = weights;
    this.active = active;
    this.solution = cut(weights.length);
    this.residual = cut(weights.length);
    this.direction = cut(weights.length);
    this.product = cut(weights.length);
    this.scales = cut(weights.length);
    this.pulls = cut(weights.length);
  }

  /** Due after the moments change, and before any other call. */
  standardise(width: number): void {
    for (let j = 0; j < width; j++) {
      const deviation = this.moments.deviation(j);
      this.scales[j] = deviation > 0 ? 1 / deviation : 0;
      if (deviation === 0) this.weights[j] = 0;
    }
  }

  /** The least penalty at which every weight is zero. */
  penaltyMax(width: number): number {
    return Math.abs(this.targetPull(this.mostCorrelated(width), width));
  }

  /** Moves the weights from where they are to the optimum. */
  fit(width: number, penalty: number): void {
    const tolerance = TOLERANCE * this.moments.deviation(width);
    if (tolerance === 0) {
      this.weights.fill(0);
      return;
    }
    let dropped = false;
    for (let round = 0; round < ROUNDS_MAX + 4 * width; round++) {
      if (!(this.violation(width, penalty) > tolerance)) return;
      // A sweep would bring a dropped weight back before the others had settled without it.
      if (!dropped) this.sweep(width, penalty);
      dropped = this.settleActive(width, penalty, tolerance / 2);
    }
  }

  /** How fast a centred row's score changes with the penalty: equation 10, or 11 if not `exact`. */
  scoreSlope(centred: Float64Array, width: number, exact: boolean): number {
    const { active, solution, residual, scales } = this;
    const size = this.gatherActive(width);
    if (size === 0) {
      const first = this.mostCorrelated(width);
      return -sign(this.targetPull(first, width)) * centred[first] * scales[first];
    }
    for (let a = 0; a < size; a++) {
      residual[a] = sign(this.weights[active[a]]);
      solution[a] = exact ? 0 : residual[a];
    }
    if (exact) conjugateGradients(this, size, 2 * size + 4, 1e-6, false);
    let slope = 0;
    for (let a = 0; a < size; a++) slope -= solution[a] * centred[active[a]] * scales[active[a]];
    return slope;
  }

  /** By the correlation matrix of the active channels. */
  multiply(size: number): void {
    const { active, scales, direction, product } = this;
    const covariance = this.moments.covariance;
    for (let a = 0; a < size; a++) {
      const row = triangle(active[a]);
      const scaled = direction[a] * scales[active[a]];
      let sum = 0;
      for (let b = 0; b < a; b++) {
        const shared = covariance[row + active[b]] * scales[active[b]];
        sum += shared * direction[b];
        product[b] += shared * scaled;
      }
      product[a] = direction[a] + sum * scales[active[a]];
    }
  }

  private targetPull(channel: number, width: number): number {
    return this.moments.covariance[triangle(width) + channel] * this.scales[channel];
  }

  private mostCorrelated(width: number): number {
    let best = 0;
    for (let j = 1; j < width; j++) {
      if (Math.abs(this.targetPull(j, width)) > Math.abs(this.targetPull(best, width))) best = j;
    }
    return best;
  }

  private gatherActive(width: number): number {
    let size = 0;
    for (let j = 0; j < width; j++) if (this.weights[j] !== 0) this.active[size++] = j;
    return size;
  }

  /** Works out `pulls` afresh, and returns how far the worst is from its optimality condition. */
  private violation(width: number, penalty: number): number {
    const { pulls, weights } = this;
    const covariance = this.moments.covariance;
    for (let j = 0; j < width; j++) pulls[j] = covariance[triangle(width) + j];
    for (let j = 0; j < width; j++) {
      if (weights[j] !== 0) addColumn(pulls, -weights[j], covariance, j, width);
    }
    let worst = 0;
    for (let j = 0; j < width; j++) {
      const pull = pulls[j] * this.scales[j];
      const gap =
        weights[j] === 0 ? softThreshold(pull, penalty) : pull - penalty * sign(weights[j]);
      worst = Math.max(worst, Math.abs(gap));
    }
    return worst;
  }

  private sweep(width: number, penalty: number): void {
    const { pulls, weights, scales } = this;
    for (let j = 0; j < width; j++) {
      const scale = scales[j];
      if (scale === 0) continue;
      const next = softThreshold(weights[j] / scale + pulls[j] * scale, penalty) * scale;
      if (next === weights[j]) continue;
      addColumn(pulls, weights[j] - next, this.moments.covariance, j, width);
      weights[j] = next;
    }
  }

  /** Returns whether it stopped early, because a weight reached zero. */
  private settleActive(width: number, penalty: number, tolerance: number): boolean {
    const { active, weights, scales, solution } = this;
    const size = this.gatherActive(width);
    for (let a = 0; a < size; a++) {
      const j = active[a];
      solution[a] = weights[j] / scales[j];
      this.residual[a] = this.pulls[j] * scales[j] - penalty * sign(weights[j]);
    }
    const dropped = conjugateGradients(this, size, 2 * size + 4, tolerance, true);
    for (let a = 0; a < size; a++) weights[active[a]] = solution[a] * scales[active[a]];
    return dropped;
  }
}
