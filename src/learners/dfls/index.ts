// dfls: Li and Gu, "When Online Learning Meets ODE: Learning without Forgetting on Variable Feature
// Space" (2023). Moving features fade in or out as θ goes between 0 and 1, and the optimal weights,
// the path, obey an ODE in θ.
//
// Update: each step follows the path's tangent, and a correction then returns to the path and
// changes the active set where the optimality conditions say so.

import { fail } from "../../errors.js";
import { part } from "../../memory/layout.js";
import { choice, flag, real } from "../../memory/options.js";
import type { Store } from "../../memory/store.js";
import { type ColumnTable, columnTableParts } from "../../structures/column-table.js";
import { cell, isWithin, triangle } from "../../structures/linear-algebra.js";
import { clamp, exp, log, sqrt } from "../../structures/math.js";
import {
  COLUMN_NAME_BYTES,
  FEATURES,
  ROWS,
  rowsAndFeatures,
  type Shaped,
  sized,
} from "../shaped.js";
import { LOSS_NAMES } from "./losses.js";
import { Objective, workspaceCells } from "./objective.js";
import { lengthOf } from "./penalty.js";

/** Squared step lengths, as shares of the targets' scale: on the path, and at its end. */
const PATH_TOLERANCE = 1e-3;
const END_TOLERANCE = 1e-17;
/** The path is cut where the moving weights are within this share of their unpenalised size. */
const RESTING_SHARE = 0.1;
const STEPS_MAX = 100;
/** Of a step in log θ. */
const STRIDE_LEAST = 0.4;
const STRIDE_MOST = 2;
const CONVERGED = 2;

function refuseConflicts({ l1, lp, power, loss }: Store["settings"]): void {
  if (l1 > 0 && lp > 0) fail("INVALID_OPTION", "l1 and lp are both above 0: give one of them");
  if (lp > 0 && power < 1 && loss !== 0) {
    fail("INVALID_OPTION", `power is ${power}: below 1 it needs the squared loss`);
  }
}

export const dflsDeclaration = {
  name: "dfls",
  code: 24,
  summary: "Dense columns: adds and removes features of a fitted model exactly, without a refit",
  options: [
    ROWS,
    FEATURES,
    choice("loss", LOSS_NAMES),
    // The ridge: l2 ‖w‖² / 2 beside the mean loss.
    real("l2", 0.001, 0, 1e30),
    // The group Lasso: l1 √(size) ‖group‖ for each group.
    real("l1", 0, 0, 1e30),
    // The lp penalty: lp |w| to the `power`, for each weight.
    real("lp", 0, 0, 1e30),
    real("power", 1.5, 0.1, 8),
    // "newton" goes straight to the new fit from the old weights, not along the path.
    choice("variant", ["ode", "newton"]),
    // Whether the penalty is on the weights of standardised columns.
    flag("standardise", true),
    COLUMN_NAME_BYTES,
  ],
  ...sized({
    at(step, settings) {
      refuseConflicts(settings);
      return rowsAndFeatures(step, settings);
    },
    parts: ({ rows, features }, { columnNameBytes }) => [
      ...columnTableParts(rows, features, columnNameBytes),
      part("gram", Float64Array, triangle(features + 1)),
      part("curvatures", Float64Array, rows),
      part("state", Float64Array, 3),
      part("workspace", Float64Array, workspaceCells(rows, features + 1)),
      part("joined", Uint8Array, features + 1),
      part("moving", Uint8Array, features + 1),
    ],
  }),
} as const satisfies Shaped;

export class DflsLearner {
  readonly objective: Objective;
  private readonly table: ColumnTable;
  private readonly state: Float64Array;
  private readonly followsOde: boolean;

  constructor(store: Store, table: ColumnTable) {
    this.objective = new Objective(store, table);
    this.table = table;
    this.state = store.parts.state as Float64Array;
    this.followsOde = store.settings.variant === 0;
  }

  get converged(): boolean {
    return this.state[CONVERGED] === 1;
  }

  isConsistent(): boolean {
    const { table, objective } = this;
    return (
      isWithin(table.weights, -1e100, 1e100) &&
      isWithin(table.targets, ...objective.loss.range) &&
      objective.isConsistent()
    );
  }

  start(): void {
    this.objective.start();
    this.state[CONVERGED] = 1;
  }

  /** Takes in the table's slots from `first` on. */
  add(first: number): void {
    const { objective, table } = this;
    objective.resume();
    objective.extendGram(first);
    // With no features before these there is no fit to follow from.
    if (this.followsOde && first > 1) {
      objective.penalty.moving.fill(1, first, table.slots);
      const from = this.restingTheta();
      if (from > 0) this.follow(from, 1);
    }
    this.finish();
  }

  /** Lets go of the slots that are marked as moving. */
  remove(): void {
    const { objective } = this;
    if (this.followsOde) {
      objective.resume();
      const to = this.restingTheta();
      if (to > 0) this.follow(1, to);
    }
    this.dropMoving();
    objective.resume();
    this.finish();
  }

  private finish(): void {
    const { objective } = this;
    objective.penalty.theta = 1;
    objective.penalty.moving.fill(0);
    this.state[CONVERGED] = objective.settle(END_TOLERANCE) ? 1 : 0;
  }

  /** Where the path starts or ends. 0 without a penalty, when every θ above 0 has the same fit. */
  private restingTheta(): number {
    const { penalty, model, gradient } = this.objective;
    const { weights, slots } = this.table;
    this.objective.findGradient();
    let theta = 1;
    for (let start = 1, end = 1; start < slots; start = end) {
      end = penalty.blockEnd(start, slots);
      if (!penalty.moving[start]) continue;
      let curvature = 0;
      for (let j = start; j < end; j++) curvature += model.gram[cell(j, j)];
      const pull = lengthOf(gradient, start, end) + curvature * lengthOf(weights, start, end);
      if (!(pull > 0 && curvature > 0)) continue;
      const resting = penalty.restingTheta(start, end, pull, (RESTING_SHARE * pull) / curvature);
      theta = Math.min(theta, resting);
    }
    return theta < 1e-30 ? 0 : theta;
  }

  private follow(from: number, to: number): void {
    const { objective } = this;
    const { penalty, model } = objective;
    const { weights, slots } = this.table;
    penalty.theta = from;
    if (from < to) objective.settle(PATH_TOLERANCE);
    let left = log(to / from);
    for (let steps = 0; steps < STEPS_MAX && left !== 0; steps++) {
      const size = this.movingLength(weights);
      if (size === 0 && to < from) return;
      model.tangent(weights, slots);
      const speed = this.movingLength(model.point);
      const stride = speed > 0 ? clamp(size / speed, STRIDE_LEAST, STRIDE_MOST) : STRIDE_LEAST;
      const step = clamp(left, -stride, stride);
      left -= step;
      penalty.theta = to * exp(-left);
      for (let j = 0; j < slots; j++) model.point[j] = weights[j] + step * model.point[j];
      penalty.stopAtZero(weights, model.point, slots);
      objective.moveToward(model.point, 2);
      if (left !== 0 && !objective.settle(PATH_TOLERANCE)) return;
    }
  }

  private movingLength(vector: Float64Array): number {
    let squares = 0;
    for (let j = this.table.slots - 1; j > 0; j--) {
      if (this.objective.penalty.moving[j]) squares += vector[j] * vector[j];
    }
    return sqrt(squares);
  }

  /** Closes the gaps in the table and in the Gram matrix, keeping their order. */
  private dropMoving(): void {
    const { table } = this;
    const { moving, joined } = this.objective.penalty;
    const gram = this.objective.model.gram;
    let kept = 0;
    let cells = 0;
    for (let slot = 0; slot < table.slots; slot++) {
      if (moving[slot]) continue;
      for (let j = 0; j <= slot; j++) if (!moving[j]) gram[cells++] = gram[cell(slot, j)];
      joined[kept] = joined[slot];
      table.move(slot, kept++);
    }
    gram.fill(0, cells);
    joined.fill(0, kept);
    table.truncate(kept);
  }
}
