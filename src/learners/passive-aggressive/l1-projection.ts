import type { Example } from "../../features/example.js";
import type { MarginLearner } from "./margin.js";

const TOLERANCE = 1e-9;
const ITERATIONS_MAX = 60;

/**
 * Finds the nearest weights that reach a margin inside an L1 ball. They are the present ones plus
 * `step` times the direction, soft-thresholded by `threshold`. The margin is piecewise linear in
 * the step and the norm in the threshold, so Newton's method, kept inside a bracket, finds each in
 * a few rounds. A round reads only the example's weights and those that the threshold would remove.
 */
export class L1Projection {
  step = 0;
  threshold = 0;
  private readonly learner: MarginLearner;
  // What `measure` found at the present step and threshold. The slopes are with respect to the step.
  private margin = 0;
  private marginSlope = 0;
  private norm = 0;
  private normSlope = 0;
  private survivors = 0;

  constructor(learner: MarginLearner) {
    this.learner = learner;
  }

  /** The ball must hold weights that reach the learner's goal. */
  solve(example: Example, radius: number): void {
    const { goal, margin, curvature } = this.learner;
    let low = 0;
    let high = Number.POSITIVE_INFINITY;
    this.step = (goal - margin) / curvature;
    this.threshold = 0;
    for (let round = 1; ; round++) {
      this.reachGoal(example);
      this.countOthers();
      const excess = this.norm - radius;
      const settled = Math.abs(excess) <= TOLERANCE * radius || (round === 1 && excess < 0);
      if (settled || round === ITERATIONS_MAX) return;
      if (excess > 0) low = this.threshold;
      else high = this.threshold;
      // A higher threshold calls for a longer step, which gives back some of the norm.
      const stepSlope = this.marginSlope > 0 ? this.normSlope / this.marginSlope : 0;
      const fall = this.survivors - stepSlope * this.normSlope;
      let next = Math.min(this.threshold + excess / fall, 4 * low + radius);
      if (!(next > low && next < high)) next = Math.min((low + high) / 2, 2 * low + radius);
      this.step += stepSlope * (next - this.threshold);
      this.threshold = next;
    }
  }

  private reachGoal(example: Example): void {
    const { goal, margin, curvature, gain, rival } = this.learner;
    let length = 0;
    for (let i = example.start; i < example.end; i++) length += Math.abs(gain * example.values[i]);
    // The threshold moves the margin by at most its product with the direction's L1 length.
    const slack = this.threshold * length * (rival < 0 ? 1 : 2);
    let low = (goal - margin - slack) / curvature;
    let high = (goal - margin + slack) / curvature;
    for (let round = 1; ; round++) {
      this.measure(example);
      const shortfall = goal - this.margin;
      if (Math.abs(shortfall) <= TOLERANCE || round === ITERATIONS_MAX) return;
      if (shortfall > 0) low = Math.max(low, this.step);
      else high = Math.min(high, this.step);
      const next = this.step + shortfall / this.marginSlope;
      this.step = next >= low && next <= high && round < 8 ? next : (low + high) / 2;
    }
  }

  /** Leaves in `norm` and `survivors` what the step changes in them. */
  private measure({ ids, values, start, end }: Example): void {
    const { weights, gain, output, rival } = this.learner;
    this.margin = this.marginSlope = this.norm = this.normSlope = this.survivors = 0;
    for (let i = start; i < end; i++) {
      this.measureOne(weights.get(ids[i], output), gain * values[i]);
      if (rival >= 0) this.measureOne(weights.get(ids[i], rival), -gain * values[i]);
    }
  }

  private measureOne(weight: number, direction: number): void {
    const unmoved = Math.abs(weight) - this.threshold;
    if (unmoved > 0) {
      this.norm -= unmoved;
      this.survivors--;
    }
    const moved = weight + this.step * direction;
    const left = Math.abs(moved) - this.threshold;
    if (left <= 0) return;
    const aligned = moved < 0 ? -direction : direction;
    this.margin += left * aligned;
    this.marginSlope += direction * direction;
    this.norm += left;
    this.normSlope += aligned;
    this.survivors++;
  }

  /** Adds what the threshold would leave of the weights without the step. */
  private countOthers(): void {
    const weights = this.learner.weights;
    this.norm += weights.l1Norm() - weights.size() * this.threshold;
    this.survivors += weights.size();
    this.discountRemoved(0);
  }

  private discountRemoved(position: number): void {
    const weights = this.learner.weights;
    if (position >= weights.size()) return;
    const overshoot = this.threshold - weights.magnitudeAt(position);
    if (overshoot < 0) return;
    this.norm += overshoot;
    this.survivors--;
    this.discountRemoved(2 * position + 1);
    this.discountRemoved(2 * position + 2);
  }
}
