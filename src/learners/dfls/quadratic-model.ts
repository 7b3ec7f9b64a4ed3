import type { Store } from "../../memory/store.js";
import {
  addColumn,
  addScaled,
  dot,
  factorise,
  solve,
  triangle,
} from "../../structures/linear-algebra.js";
import type { Penalty } from "./penalty.js";

export const QUADRATIC_MODEL_VECTORS = 5;
const PIVOT_FLOOR = 1e-12;
const ROUNDS_MAX = 100;
export const HALVINGS_MAX = 40;
/** A rise of the objective by this share of it is rounding. */
export const ROUNDING = 1e-13;

/** The loss to second order, with the whole penalty. Its work never touches the rows. */
export class QuadraticModel {
  readonly gram: Float64Array;
  /** Where `minimise` ended. */
  readonly point: Float64Array;
  private readonly factor: Float64Array;
  private readonly slopes: Float64Array;
  private readonly step: Float64Array;
  private readonly trial: Float64Array;
  private readonly change: Float64Array;
  private readonly penalty: Penalty;

  constructor({ parts }: Store, penalty: Penalty, cut: (length: number) => Float64Array) {
    const slots = parts.weights.length;
    this.gram = parts.gram as Float64Array;
    this.point = cut(slots);
    this.factor = cut(triangle(slots));
    this.slopes = cut(slots);
    this.step = cut(slots);
    this.trial = cut(slots);
    this.change = cut(slots);
    this.penalty = penalty;
  }

  /** Sets `point` to the minimum of the model taken at `weights`, where the loss has `gradient`. */
  minimise(weights: Float64Array, gradient: Float64Array, size: number, tolerance: number): void {
    const { penalty, point, slopes, step, change } = this;
    point.set(weights);
    slopes.set(gradient);
    for (let round = 0; round < ROUNDS_MAX; round++) {
      const swept = penalty.kinked ? penalty.sweep(this.gram, size, point, slopes, step) : 0;
      change.set(slopes);
      this.factoriseAt(point, size, change);
      for (let j = 0; j < size; j++) step[j] = -change[j];
      solve(this.factor, size, step);
      const promised = -dot(step, 0, change, 0, size);
      const advanced = this.advance(size);
      if (penalty.quadratic || !(swept > tolerance || (advanced && promised > tolerance))) return;
    }
  }

  /** Equation 3: sets `point` to the optimal weights' derivative in log θ. */
  tangent(weights: Float64Array, size: number): void {
    this.factoriseAt(weights, size, this.change);
    this.penalty.drift(weights, size, this.point);
    solve(this.factor, size, this.point);
  }

  /** The squared distance from `weights` to `point`, as the loss and the ridge feel it. */
  reach(weights: Float64Array, size: number): number {
    let sum = this.differ(weights, this.point, size);
    for (let j = 1; j < size; j++) {
      sum += this.penalty.ridge(j) * (this.point[j] - weights[j]) * (this.point[j] - weights[j]);
    }
    return sum;
  }

  /** Factorises the paper's key matrix, and adds the penalty's slopes to `slopes`. */
  private factoriseAt(weights: Float64Array, size: number, slopes: Float64Array): void {
    for (let at = triangle(size) - 1; at >= 0; at--) this.factor[at] = this.gram[at];
    this.penalty.differentiate(weights, size, slopes, this.factor);
    factorise(this.factor, size, PIVOT_FLOOR);
  }

  /** Sets `change` to the Gram matrix times a difference, and returns its product with that. */
  private differ(from: Float64Array, to: Float64Array, size: number): number {
    this.change.fill(0);
    for (let j = 0; j < size; j++) {
      if (to[j] !== from[j]) addColumn(this.change, to[j] - from[j], this.gram, j, size);
    }
    let sum = 0;
    for (let j = 0; j < size; j++) sum += (to[j] - from[j]) * this.change[j];
    return sum;
  }

  /** Takes as much of `step` as lowers the model, if any does. */
  private advance(size: number): boolean {
    const { penalty, point, trial, slopes } = this;
    const before = penalty.value(point, size);
    for (let halvings = 0, share = 1; halvings < HALVINGS_MAX; halvings++, share /= 2) {
      for (let j = 0; j < size; j++) trial[j] = point[j] + share * this.step[j];
      penalty.stopAtZero(point, trial, size);
      let rise = this.differ(point, trial, size) / 2 + (penalty.value(trial, size) - before);
      for (let j = 0; j < size; j++) rise += slopes[j] * (trial[j] - point[j]);
      if (!(rise <= ROUNDING * before)) continue;
      for (let j = 0; j < size; j++) point[j] = trial[j];
      addScaled(slopes, 0, 1, this.change, 0, size);
      return true;
    }
    return false;
  }
}
