import { clamp, saturate, sqrt } from "../../structures/math.js";
import {
  ADAM,
  BATCH_FEATURES,
  BATCH_INTERCEPT,
  BATCH_RATE,
  COUNT,
  NESTEROV,
  PLAIN,
  type Pool,
  RECORD_CELLS,
} from "./layout.js";
import { centreOf, moveIntercept, moveWeight, spreadOf } from "./records.js";

// Mini-batches, momentum and Adam. A step visits only the features that its batch had.

export const VELOCITY = 1;
export const MEAN_SQUARE = 2;
/** The new gradient's part in the velocity, for a momentum of 0.9. */
export const FRESH = 0.1;
/** Adam's mean square is a plain mean at first, and then follows this many steps. */
export const ADAM_STEPS = 1000;
/** Adam's steps do not shrink with the residual, so it takes this much of the automatic rate. */
export const ADAM_SHARE = 0.25;
/** Stands for a gradient that adds up to zero, because zero marks a slot that is not in `touched`. */
export const NEARLY_ZERO = 1.2e-38;

export function addToBatch(pool: Pool, slot: number, gradient: number): void {
  const steps = pool.steps;
  const at = pool.stepCells * slot;
  if (steps[at] === 0) pool.touched[pool.state[BATCH_FEATURES]++] = slot;
  steps[at] = saturate(steps[at] + gradient);
  if (steps[at] === 0) steps[at] = NEARLY_ZERO;
}

/** Turns the step that plain descent would take into the variant's. Both are in standard units. */
function variantStep(pool: Pool, slot: number, plain: number): number {
  const { variant, batchSize, rate } = pool.store.settings;
  if (variant === PLAIN) return plain;
  const steps = pool.steps;
  const at = pool.stepCells * slot;
  steps[at + VELOCITY] = saturate(steps[at + VELOCITY] + FRESH * (plain - steps[at + VELOCITY]));
  const velocity = steps[at + VELOCITY];
  if (variant === NESTEROV) return velocity + FRESH * (plain - velocity);
  if (variant !== ADAM) return velocity;
  const count = clamp(pool.records[RECORD_CELLS * slot + COUNT] / batchSize, 1, ADAM_STEPS);
  const before = steps[at + MEAN_SQUARE];
  steps[at + MEAN_SQUARE] = saturate(before + (plain * plain - before) / count);
  const typical = sqrt(steps[at + MEAN_SQUARE]);
  const adamRate = rate || ADAM_SHARE * pool.state[BATCH_RATE];
  return typical > 0 ? adamRate * clamp(velocity / typical, -1, 1) : 0;
}

export function closeBatch(pool: Pool): void {
  const { state, steps } = pool;
  let change = state[BATCH_INTERCEPT];
  for (let i = 0; i < state[BATCH_FEATURES]; i++) {
    const slot = pool.touched[i];
    const at = RECORD_CELLS * slot;
    const gradient = steps[pool.stepCells * slot];
    steps[pool.stepCells * slot] = 0;
    const centre = centreOf(pool, at);
    const unit = sqrt(spreadOf(pool, at, centre));
    if (unit === 0) continue;
    change -= centre * moveWeight(pool, at, variantStep(pool, slot, gradient / unit) / unit);
  }
  moveIntercept(pool, change);
  state[BATCH_INTERCEPT] = 0;
  state[BATCH_RATE] = 0;
  state[BATCH_FEATURES] = 0;
}
