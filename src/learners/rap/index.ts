// rap: Monti, Anagnostopoulos and Montana, "Adaptive regularization for Lasso models in the context
// of non-stationary data streams".
//
// Update: a row first moves the penalty against the gradient of its own look-ahead loss, the loss
// before it is learned. It then joins the moments, the fading means and covariance of the channels
// and the target, on which the Lasso is solved.

import { part } from "../../memory/layout.js";
import { choice, real } from "../../memory/options.js";
import type { Store } from "../../memory/store.js";
import { cutter, dot, isWithin } from "../../structures/linear-algebra.js";
import { clamp, exp, sigmoid, sqrt } from "../../structures/math.js";
import { forgettingFactor, Moments, momentParts } from "../../structures/moments.js";
import { DIMENSION, type Shaped, sized } from "../shaped.js";
import { LASSO_VECTORS, Lasso } from "./lasso.js";

const [TOTAL_WEIGHT, TOTAL_CURVATURE, PENALTY, SQUARED_GRADIENTS] = [0, 1, 2, 3];
/** As shares of the penalty at which every weight is zero. A few labels are soon separable. */
const PENALTY_START = { squared: 0.01, logistic: 0.25 };
/** Where a short memory would let the penalty sink too far to come back; it fades with the memory. */
const PENALTY_LEAST = 0.01;
const SHORT_MEMORY = 20;
/** Deviations from fewer rows can be tiny by chance, and weights scaled by them wild. */
const ROWS_LEAST = 5;
/** Keeps a confident mistake from entering the moments as a huge target. */
const CURVATURE_LEAST = 0.05;

export const rapDeclaration = {
  name: "rap",
  code: 20,
  summary: "Dense streams: a Lasso that forgets and tunes its own penalty, linear or logistic",
  options: [
    DIMENSION,
    choice("loss", ["squared", "logistic"]),
    // The gradient that tunes the penalty. "diagonal" skips a linear solve for each row.
    choice("variant", ["exact", "diagonal"]),
    // In examples; 0 forgets nothing.
    real("halfLife", 1000, 0, 1e15),
    // How fast the penalty moves; 0 holds it at `l1`.
    real("rate", 1.5, 0, 10),
    // The penalty to start from; at 0 the first rows suggest one.
    real("l1", 0, 0, 1e30),
  ],
  ...sized({
    at: (step, settings) => ({ dimension: settings.dimension || step }),
    parts: ({ dimension }) => [
      ...momentParts(dimension + 1),
      part("weights", Float64Array, dimension),
      part("state", Float64Array, 4),
      part("row", Float64Array, dimension + 1),
      part("workspace", Float64Array, LASSO_VECTORS * dimension),
      part("active", Uint32Array, dimension),
      part("width", Uint32Array, 1),
    ],
  }),
} as const satisfies Shaped;

export class RapLearner {
  readonly moments: Moments;
  readonly weights: Float64Array;
  readonly logistic: boolean;
  private readonly state: Float64Array;
  private readonly lasso: Lasso;
  private readonly settings: Store["settings"];
  private readonly examples: Float64Array;
  private readonly kept: number;

  constructor(store: Store) {
    const { parts, settings } = store;
    this.moments = new Moments(store);
    this.weights = parts.weights as Float64Array;
    this.logistic = settings.loss === 1;
    this.state = parts.state as Float64Array;
    const cut = cutter(parts.workspace as Float64Array);
    this.lasso = new Lasso(this.moments, this.weights, parts.active as Uint32Array, cut);
    this.settings = settings;
    this.examples = store.examples;
    this.kept = forgettingFactor(settings.halfLife);
  }

  get penalty(): number {
    return this.state[PENALTY] || this.settings.l1;
  }

  isConsistent(): boolean {
    return this.moments.isConsistent() && isWithin(this.state, 0, 1e250) && this.areWeightsSane();
  }

  /** Leaves the row centred. */
  score(row: Float64Array, width: number): number {
    this.moments.centre(row, width);
    return this.moments.means[width] + dot(row, 0, this.weights, 0, width);
  }

  learn(row: Float64Array, width: number, target: number): void {
    const { state, moments, lasso } = this;
    moments.meet(row, width);
    const score = this.score(row, width);
    const expected = this.logistic ? sigmoid(score) : score;
    state[TOTAL_WEIGHT] = this.kept * state[TOTAL_WEIGHT] + 1;
    const factor = this.settings.rate > 0 ? this.penaltyFactor(row, width, expected - target) : 1;
    // A logistic example enters as the quadratic that matches its loss at the present score.
    const curvature = this.logistic ? Math.max(CURVATURE_LEAST, expected * (1 - expected)) : 1;
    const working = this.logistic
      ? clamp(score, -30, 30) + (target - expected) / curvature
      : target;
    row[width] = working - moments.means[width];
    state[TOTAL_CURVATURE] = this.kept * state[TOTAL_CURVATURE] + curvature;
    moments.absorb(row, width + 1, curvature / state[TOTAL_CURVATURE]);
    if (this.examples[0] + 1 < ROWS_LEAST) return;
    lasso.standardise(width);
    const meanCurvature = state[TOTAL_CURVATURE] / state[TOTAL_WEIGHT];
    const most = lasso.penaltyMax(width) * meanCurvature;
    if (this.settings.rate > 0 && most > 0) {
      const start = most * PENALTY_START[this.logistic ? "logistic" : "squared"];
      const least =
        (PENALTY_LEAST / meanCurvature) * Math.min(1, SHORT_MEMORY / state[TOTAL_WEIGHT]);
      state[PENALTY] = clamp((this.penalty || start) * factor, least * most, most);
    }
    lasso.fit(width, this.penalty / meanCurvature);
    // Only forged moments, which need not be positive semi-definite, make the fit run away.
    if (!this.areWeightsSane()) this.weights.fill(0);
  }

  private areWeightsSane(): boolean {
    return isWithin(this.weights, -1e100, 1e100);
  }

  /**
   * Equation 7, as a step in the penalty's logarithm. Dividing by the gradients' recent length
   * frees `rate` from the data's scale, and makes steps as small as the memory is long.
   */
  private penaltyFactor(centred: Float64Array, width: number, error: number): number {
    const { state, lasso, settings } = this;
    lasso.standardise(width);
    const slope = lasso.scoreSlope(centred, width, settings.variant === 0);
    const gradient = clamp(error * slope * this.penalty, -1e100, 1e100);
    state[SQUARED_GRADIENTS] = this.kept * state[SQUARED_GRADIENTS] + gradient * gradient;
    const length = sqrt(state[SQUARED_GRADIENTS]);
    return length > 0 ? exp((-settings.rate * gradient) / length) : 1;
  }
}
