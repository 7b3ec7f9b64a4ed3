// roofs: Zhang et al., "Robust regression via online feature selection".
//
// Update, for each batch of columns: rounds of three steps. Fit the rows held to be clean, drop the
// lightest columns, and judge again by their residuals which rows are clean and which corrupted.

import { part } from "../../memory/layout.js";
import { real, whole } from "../../memory/options.js";
import type { Store } from "../../memory/store.js";
import { type ColumnTable, columnTableParts } from "../../structures/column-table.js";
import { conjugateGradients, type LinearSystem } from "../../structures/conjugate-gradients.js";
import { cutter, dot, isWithin } from "../../structures/linear-algebra.js";
import { clamp, sqrt } from "../../structures/math.js";
import {
  COLUMN_NAME_BYTES,
  FEATURES,
  ROWS,
  rowsAndFeatures,
  type Shaped,
  SIZE_MAX,
  sized,
} from "../shaped.js";
import { categoryEffect } from "./category.js";
import { cleanCount, offCentre } from "./residuals.js";

const [RIDGE, OFFERED] = [0, 1];
const OPTIMISM_MOST = 4;
const BATCH_SIZE_MOST = 100;
const ROUNDS_MAX = 30;
/** Fits to the best half of the rows, to get away from a group of corrupted ones. */
const HALF_FITS = 3;
const SOLVER_STEPS_MAX = 40;
/** Each round's fit takes the gradient down to this share. */
const SOLVER_GAIN = 0.02;
/** A round that lowers the clean rows' squared error by less than this share is the last. */
const GAIN_LEAST = 0.01;
/** Residuals below this share of the fitted values' size are the columns' rounding. */
const ROUNDING = 1e-6;

export const roofsDeclaration = {
  name: "roofs",
  code: 23,
  summary:
    "Dense columns: robust regression that selects arriving features and names corrupted rows",
  options: [
    ROWS,
    FEATURES,
    // How many arriving features it holds beside those it keeps; 0 is a quarter as many, up to 100.
    whole("batchSize", 0, 1, SIZE_MAX),
    // The share of corrupted rows, up to 0.5, if you know it. By default it is estimated.
    real("corruptedShare", -1, 0, 0.5),
    COLUMN_NAME_BYTES,
  ],
  ...sized({
    at(step, settings) {
      const { rows, features } = rowsAndFeatures(step, settings);
      const batchSize = settings.batchSize || Math.min(BATCH_SIZE_MOST, Math.ceil(features / 4));
      return { rows, features, batchSize };
    },
    parts: ({ rows, features, batchSize }, { columnNameBytes }) => [
      ...columnTableParts(rows, features + batchSize, columnNameBytes),
      part("state", Float64Array, 2),
      part("workspace", Float64Array, 2 * rows + 3 * (features + batchSize + 1)),
      part("corrupted", Uint8Array, rows),
    ],
  }),
} as const satisfies Shaped;

export class RoofsLearner implements LinearSystem {
  readonly solution: Float64Array;
  readonly residual: Float64Array;
  readonly direction: Float64Array;
  readonly product: Float64Array;
  readonly corrupted: Uint8Array;
  private readonly table: ColumnTable;
  private readonly features: number;
  private readonly corruptedShare: number;
  private readonly state: Float64Array;
  private readonly errors: Float64Array;
  private readonly byRow: Float64Array;

  constructor({ parts, settings }: Store, table: ColumnTable, features: number) {
    const cut = cutter(parts.workspace as Float64Array);
    this.solution = table.weights;
    this.residual = cut(table.weights.length);
    this.direction = cut(table.weights.length);
    this.product = cut(table.weights.length);
    this.corrupted = parts.corrupted as Uint8Array;
    this.table = table;
    this.features = features;
    this.corruptedShare = settings.corruptedShare;
    this.state = parts.state as Float64Array;
    this.errors = cut(table.targets.length);
    this.byRow = cut(table.targets.length);
  }

  isConsistent(): boolean {
    const { slots, weights, columns } = this.table;
    // A standardised value is at most the root of the number of rows.
    const sane = isWithin(weights, -1e60, 1e60) && isWithin(columns, -1e4, 1e4);
    return sane && slots <= this.features + 1 && isWithin(this.state, 0, 1e20);
  }

  /** With no columns yet, the fit is the targets' median. */
  start(): void {
    const { table, byRow } = this;
    byRow.set(table.targets);
    table.weights[0] = byRow.subarray(0, table.rows).sort()[table.rows >> 1];
    this.state[RIDGE] = 1;
    table.loadMatrix();
    this.findErrors();
    this.judgeRows(0);
  }

  /** Takes in the columns that have arrived in the table: lines 5 to 14 of algorithm 1. */
  substitute(arrived: number): void {
    this.state[OFFERED] += arrived;
    this.table.loadMatrix();
    this.findErrors();
    for (let slot = this.table.slots - arrived; slot < this.table.slots; slot++) {
      this.weighCategory(slot);
    }
    let before = Number.POSITIVE_INFINITY;
    let restarted = false;
    for (let round = 0; round < ROUNDS_MAX; round++) {
      this.fitCleanRows();
      if (!restarted) restarted = this.restartFromTightestHalf();
      const clean = this.cleanRows();
      const freedom = this.freedom(clean);
      const noise = this.noise(clean);
      this.tuneRidge(clean);
      const changed = this.judgeRows(freedom / clean);
      const excess = this.table.slots - 1 - this.features;
      const settled = changed <= clean * GAIN_LEAST && noise >= before * (1 - GAIN_LEAST);
      before = noise;
      if (excess > 0 && (round > 0 || settled)) {
        this.dropLightest(round < 4 ? Math.ceil(excess / 2) : excess);
        before = Number.POSITIVE_INFINITY;
      } else if (excess <= 0 && settled) return;
    }
  }

  /** By XᵀX over the clean rows, with the ridge. */
  multiply(size: number): void {
    const { table, byRow, direction, product } = this;
    table.matrix.combine(direction, size, byRow);
    this.correlateClean(byRow, product);
    for (let j = 1; j < size; j++) product[j] += this.state[RIDGE] * direction[j];
  }

  private correlateClean(values: Float64Array, products: Float64Array): void {
    const { table, byRow, corrupted } = this;
    for (let i = table.rows - 1; i >= 0; i--) byRow[i] = corrupted[i] ? 0 : values[i];
    table.matrix.correlate(byRow, table.slots, products);
  }

  private findErrors(): void {
    const { table, errors } = this;
    table.matrix.combine(table.weights, table.slots, errors);
    for (let i = table.rows - 1; i >= 0; i--) errors[i] = table.targets[i] - errors[i];
  }

  private fitCleanRows(): void {
    const { residual, solution } = this;
    const size = this.table.slots;
    this.correlateClean(this.errors, residual);
    for (let j = 1; j < size; j++) residual[j] -= this.state[RIDGE] * solution[j];
    const tolerance = SOLVER_GAIN * sqrt(dot(residual, 0, residual, 0, size));
    conjugateGradients(this, size, SOLVER_STEPS_MAX, tolerance, false);
    this.findErrors();
  }

  /** Least trimmed squares, for a fit that lies between two groups of rows. Returns whether it did. */
  private restartFromTightestHalf(): boolean {
    const { table, byRow } = this;
    byRow.set(this.errors);
    const centre = offCentre(byRow.subarray(0, table.rows).sort());
    if (Math.abs(centre) <= this.roundingError()) return false;
    table.weights[0] += centre;
    this.findErrors();
    for (let fit = 0; fit < HALF_FITS; fit++) {
      this.judgeRows(0, 0.5);
      this.tuneRidge(this.cleanRows());
      this.fitCleanRows();
    }
    return true;
  }

  private weighCategory(slot: number): void {
    const { columns, rows, weights } = this.table;
    const column = columns.subarray(slot * rows, (slot + 1) * rows);
    const effect = categoryEffect(column, this.errors, this.corrupted, this.byRow);
    if (!effect) return;
    weights[slot] = effect.weight;
    weights[0] -= effect.weight * effect.usual;
    this.findErrors();
    this.judgeRows(0);
    this.tuneRidge(this.cleanRows());
  }

  private roundingError(): number {
    const { weights, slots } = this.table;
    return ROUNDING * sqrt(dot(weights, 1, weights, 1, slots - 1));
  }

  private cleanRows(): number {
    let count = 0;
    for (let i = this.table.rows - 1; i >= 0; i--) if (!this.corrupted[i]) count++;
    return Math.max(1, count);
  }

  /** The variance that the fit leaves in the clean rows. */
  private noise(clean: number): number {
    let sum = 0;
    for (let i = this.table.rows - 1; i >= 0; i--) {
      if (!this.corrupted[i]) sum += this.errors[i] * this.errors[i];
    }
    return sum / Math.max(1, clean - this.freedom(clean));
  }

  /** The degrees of freedom that a ridge fit takes, were its columns independent. */
  private freedom(clean: number): number {
    const columns = this.table.slots - 1;
    const sum = columns + clean + this.state[RIDGE];
    return (2 * columns * clean) / (sum + sqrt(sum * sum - 4 * columns * clean));
  }

  /**
   * Features yet to arrive act as noise, which a plain fit of many columns would learn by heart.
   * The ridge is the noise's variance over a weight's (MacKay), and fades as the fit gets exact.
   */
  private tuneRidge(clean: number): void {
    const { weights, slots } = this.table;
    const squares = dot(weights, 1, weights, 1, slots - 1);
    // Columns that beat many others look better than they are.
    const optimism = clamp(this.state[OFFERED] / (slots - 1), 1, OPTIMISM_MOST);
    if (squares === 0) return;
    const ridge = (optimism * this.noise(clean) * this.freedom(clean)) / squares;
    this.state[RIDGE] = clamp(ridge, 1e-9 * clean, clean);
  }

  /** Returns how many rows changed sides. A fitted row's error is taken as if it were left out. */
  private judgeRows(leverage: number, share = this.corruptedShare): number {
    const { table, errors, corrupted } = this;
    const { rows } = table;
    const inflation = 1 / Math.max(0.01, 1 - leverage);
    const least = this.roundingError();
    const sizeOf = (i: number): number =>
      Math.max(least, Math.abs(errors[i]) * (corrupted[i] ? 1 : inflation));
    const sizes = this.byRow.subarray(0, rows);
    for (let i = 0; i < rows; i++) sizes[i] = sizeOf(i);
    sizes.sort();
    const clean = share >= 0 ? rows - Math.round(share * rows) : cleanCount(sizes, rows);
    let changed = 0;
    for (let i = 0; i < rows; i++) {
      const verdict = sizeOf(i) > sizes[clean - 1] ? 1 : 0;
      if (verdict !== corrupted[i]) changed++;
      corrupted[i] = verdict;
    }
    return changed;
  }

  private dropLightest(count: number): void {
    const { table } = this;
    const weights = table.weights;
    let slots = table.slots;
    for (let left = count; left > 0; left--) {
      let lightest = --slots;
      for (let j = 1; j < slots; j++) {
        if (Math.abs(weights[j]) < Math.abs(weights[lightest])) lightest = j;
      }
      table.move(slots, lightest);
    }
    table.truncate(slots);
    table.loadMatrix();
    this.findErrors();
  }
}
