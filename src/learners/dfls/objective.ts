import type { Store } from "../../memory/store.js";
import type { ColumnTable } from "../../structures/column-table.js";
import { cutter, isWithin, triangle } from "../../structures/linear-algebra.js";
import { LOSS_NAMES, LOSSES, type Loss } from "./losses.js";
import { Penalty } from "./penalty.js";
import {
  HALVINGS_MAX,
  QUADRATIC_MODEL_VECTORS,
  QuadraticModel,
  ROUNDING,
} from "./quadratic-model.js";

const [OFFSET, SCALE] = [0, 1];
const ITERATIONS_MAX = 100;
/** The Gram matrix is formed anew when a step is longer than this share of the last, squared. */
const CONTRACTION = 0.02;

export function workspaceCells(rows: number, slots: number): number {
  return 2 * rows + (2 + QUADRATIC_MODEL_VECTORS) * slots + triangle(slots);
}

/**
 * The mean loss over the table's rows plus the penalty, and Newton's method on it. The Gram matrix
 * is kept from call to call with the row curvatures it was formed under, so new columns only add
 * rows to it, and it is formed anew only when steps stop shrinking fast.
 */
export class Objective {
  readonly loss: Loss;
  readonly penalty: Penalty;
  readonly model: QuadraticModel;
  /** Of the loss at the table's weights, after `findGradient`. */
  readonly gradient: Float64Array;
  private readonly table: ColumnTable;
  private readonly state: Float64Array;
  private readonly curvatures: Float64Array;
  private readonly scores: Float64Array;
  private readonly byRow: Float64Array;
  private readonly trial: Float64Array;
  /** At the table's weights, which `scores` also are. */
  private meanLoss = 0;

  constructor(store: Store, table: ColumnTable) {
    const cut = cutter(store.parts.workspace as Float64Array);
    this.loss = LOSSES[LOSS_NAMES[store.settings.loss]];
    this.penalty = new Penalty(store);
    this.model = new QuadraticModel(store, this.penalty, cut);
    this.gradient = cut(table.weights.length);
    this.table = table;
    this.state = store.parts.state as Float64Array;
    this.curvatures = store.parts.curvatures as Float64Array;
    this.scores = cut(table.targets.length);
    this.byRow = cut(table.targets.length);
    this.trial = cut(table.weights.length);
  }

  /** Taken from squared-loss targets, so that a large mean costs no precision. */
  get offset(): number {
    return this.state[OFFSET];
  }

  isConsistent(): boolean {
    const { offset, scale } = this.measureTargets();
    const measured =
      this.table.rows === 0 || (offset === this.offset && scale === this.state[SCALE]);
    return measured && isWithin(this.penalty.moving, 0, 0) && isWithin(this.curvatures, 0, 1e100);
  }

  /** Fits the intercept alone. */
  start(): void {
    const { mean, offset, scale } = this.measureTargets();
    this.state[OFFSET] = offset;
    this.state[SCALE] = scale;
    this.table.weights[0] = this.loss.link(mean - offset);
    this.resume();
    this.formGram();
  }

  /** Due in each call of the model, and after the table's columns change. */
  resume(): void {
    this.table.loadMatrix();
    this.meanLoss = this.evaluate(this.table.weights);
  }

  findGradient(): void {
    const { table, byRow, scores, loss, offset } = this;
    const { rows, targets } = table;
    for (let i = 0; i < rows; i++) byRow[i] = loss.slope(scores[i], targets[i] - offset) / rows;
    table.matrix.correlate(byRow, table.slots, this.gradient);
  }

  /** Forms the rows of the Gram matrix from a slot on. */
  extendGram(first: number): void {
    const { table, byRow, curvatures, trial } = this;
    const { rows, columns } = table;
    for (let slot = first; slot < table.slots; slot++) {
      for (let i = 0; i < rows; i++) byRow[i] = curvatures[i] * columns[slot * rows + i];
      table.matrix.correlate(byRow, slot + 1, trial);
      for (let j = 0; j <= slot; j++) this.model.gram[triangle(slot) + j] = trial[j];
    }
  }

  /** Newton's steps, until one's squared length is within `share` of the targets' scale. */
  settle(share: number): boolean {
    const { model, table } = this;
    const tolerance = share * this.state[SCALE];
    let last = Number.POSITIVE_INFINITY;
    let fresh = this.loss === LOSSES.squared;
    for (let iteration = 0; iteration < ITERATIONS_MAX; iteration++) {
      this.findGradient();
      model.minimise(table.weights, this.gradient, table.slots, tolerance / 100);
      const reach = model.reach(table.weights, table.slots);
      const taken = this.moveToward(model.point, HALVINGS_MAX);
      if (reach <= tolerance) return true;
      if (taken === 0 && fresh) return false;
      const stale = taken < 1 || reach > CONTRACTION * last;
      if (stale && this.loss !== LOSSES.squared) this.formGram();
      fresh = stale || this.loss === LOSSES.squared;
      last = reach;
    }
    return false;
  }

  /** Moves the weights the first of 1, 1/2, 1/4... of the way that is no worse, and says which. */
  moveToward(point: Float64Array, tries: number): number {
    const { trial, penalty } = this;
    const { weights, slots } = this.table;
    const before = this.meanLoss + penalty.value(weights, slots);
    const ceiling = before + ROUNDING * (Math.abs(before) + this.state[SCALE]);
    for (let left = tries, share = 1; left > 0; left--, share /= 2) {
      for (let j = 0; j < slots; j++) trial[j] = point[j] + (1 - share) * (weights[j] - point[j]);
      const meanLoss = this.evaluate(trial);
      if (!(meanLoss + penalty.value(trial, slots) <= ceiling)) continue;
      for (let j = 0; j < slots; j++) weights[j] = trial[j];
      this.meanLoss = meanLoss;
      return share;
    }
    this.evaluate(weights);
    return 0;
  }

  /** `scale` is the size of the loss's changes, which tolerances are shares of. */
  private measureTargets(): { mean: number; offset: number; scale: number } {
    const { loss } = this;
    const { rows, targets } = this.table;
    let mean = 0;
    for (let i = 0; i < rows; i++) mean += (targets[i] - mean) / (i + 1);
    if (loss !== LOSSES.squared)
      return { mean, offset: 0, scale: loss === LOSSES.poisson ? mean : 1 };
    let scale = 0;
    for (let i = 0; i < rows; i++) scale += loss.value(mean, targets[i]) / rows;
    return { mean, offset: mean, scale };
  }

  /** Sets `scores`, and returns the mean loss. */
  private evaluate(weights: Float64Array): number {
    const { table, scores, loss, offset } = this;
    const { rows, targets } = table;
    table.matrix.combine(weights, table.slots, scores);
    let sum = 0;
    for (let i = 0; i < rows; i++) sum += loss.value(scores[i], targets[i] - offset);
    return sum / rows;
  }

  private formGram(): void {
    const { rows, targets } = this.table;
    for (let i = 0; i < rows; i++) {
      this.curvatures[i] = Math.min(1e100, this.loss.curvature(this.scores[i], targets[i])) / rows;
    }
    this.extendGram(0);
  }
}
