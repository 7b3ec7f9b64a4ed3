// regularized-pa: Shen and Dietterich, "A Family of Large Margin Linear Classifiers and Its
// Application in Dynamic Environments" (2009). Each passive-aggressive step also shrinks the
// weights, so that old examples fade and no feature grows too heavy to unlearn.
//
// Update:  weights = (weights + step · direction) / divisor, with the step that reaches the goal
// The divisor is 1 + l2, or what keeps an L2 ball; an L1 ball is kept by a soft threshold instead.
// margin.ts explains the direction and the goal.

import type { Example } from "../../features/example.js";
import { BINARY, MULTICLASS } from "../../memory/layout.js";
import { choice, flag, real, type Settings } from "../../memory/options.js";
import type { Store } from "../../memory/store.js";
import { sqrt } from "../../structures/math.js";
import { initialiseShrinkingWeights } from "../../structures/shrinking-weights.js";
import type { Method } from "../learner.js";
import { sizeOption } from "../sketches/sizes.js";
import { L1Projection } from "./l1-projection.js";
import { MarginLearner, marginParts } from "./margin.js";

const VARIANTS = ["soft-margin", "objective", "l2-constraint", "l1-constraint"] as const;
const L2_RADIUS = 15;
const L1_RADIUS = 200;

class RegularizedPa extends MarginLearner {
  private readonly settings: Settings;
  private readonly projection = new L1Projection(this);

  constructor(store: Store) {
    super(store);
    this.settings = store.settings;
  }

  protected update(example: Example, weight: number): void {
    const { aggressiveness, l2, radius, pruning } = this.settings;
    const variant = VARIANTS[this.settings.variant];
    const penalty = l2 * Math.min(weight, 1);
    if (variant !== "soft-margin") this.lowerGoal(weight);
    if (variant === "soft-margin") this.penalise(example, penalty, 0.5 / (weight * aggressiveness));
    else if (variant === "objective") this.penalise(example, penalty, 0);
    else if (variant === "l2-constraint") this.stayInL2Ball(example, radius || L2_RADIUS);
    else this.stayInL1Ball(example, radius || L1_RADIUS);
    if (pruning > 0) this.weights.prune(pruning);
  }

  /** Lemma 5.1, which is Lemma 3.1 when `softness`, 1 / 2C, is zero. */
  private penalise(example: Example, penalty: number, softness: number): void {
    const divisor = 1 + penalty;
    const step = (divisor * this.goal - this.margin) / (this.curvature + divisor * softness);
    if (step > 0) this.move(example, step);
    this.weights.scale(1 / divisor);
  }

  /** Lemma 3.2. */
  private stayInL2Ball(example: Example, radius: number): void {
    if (!this.fitGoal(radius * sqrt(this.curvature))) return;
    const { goal, margin, curvature } = this;
    const across = this.weights.squaredNorm() - (margin * margin) / curvature;
    const room = Math.max(radius * radius - (goal * goal) / curvature, 1e-12 * radius * radius);
    const divisor = across > room ? sqrt(across / room) : 1;
    this.move(example, (divisor * goal - margin) / curvature);
    this.weights.scale(1 / divisor);
  }

  /** Problem 3.9, which the paper hands to a quadratic programming package. */
  private stayInL1Ball(example: Example, radius: number): void {
    let largest = 0;
    for (let i = example.start; i < example.end; i++) {
      largest = Math.max(largest, Math.abs(this.gain * example.values[i]));
    }
    if (!this.fitGoal(radius * largest)) return;
    this.projection.solve(example, radius);
    this.move(example, this.projection.step);
    this.weights.softThreshold(this.projection.threshold);
  }

  /**
   * The paper assumes that the ball holds weights that reach the goal. If it does not, half of the
   * best margin in it is the goal, as all of it would wipe the model. Returns whether that is unmet.
   */
  private fitGoal(bestMargin: number): boolean {
    if (this.goal >= bestMargin) this.goal = bestMargin / 2;
    return this.margin < this.goal;
  }
}

export const regularizedPa = {
  kind: "learner",
  name: "regularized-pa",
  code: 19,
  summary: "Passive-aggressive steps that shrink old weights, to follow a stream that drifts",
  tasks: [BINARY, MULTICLASS],
  options: [
    choice("variant", VARIANTS),
    real("aggressiveness", 1, 1e-6, 1e9),
    real("l2", 0.001, 0, 1000),
    real("radius", 0, 0.001, 1e12),
    real("pruning", 0, 0, 1e12),
    sizeOption("features"),
    flag("unitLength", true),
  ],
  layout: (request) => marginParts(request, []),
  initialise: initialiseShrinkingWeights,
  open: (store) => new RegularizedPa(store),
} as const satisfies Method;
