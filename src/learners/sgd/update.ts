import type { Example } from "../../features/example.js";
import { REGRESSION } from "../../memory/layout.js";
import { mix, reduce } from "../../structures/hash.js";
import { logisticResidual, regressionResidual } from "../../structures/loss.js";
import { saturate, sqrt } from "../../structures/math.js";
import { HUBER } from "../loss-option.js";
import { addToBatch, closeBatch } from "./batch.js";
import {
  ACTIVE,
  AGE,
  activeCount,
  BATCH_INTERCEPT,
  BATCH_RATE,
  INTERCEPT,
  LIMIT,
  MEAN,
  type Pool,
  RATES,
  RECORD_CELLS,
  SEEN,
  VARIANCE,
  WEIGHT,
} from "./layout.js";
import { centreOf, moveIntercept, moveWeight, observe, spreadOf } from "./records.js";

/** How far the automatic rate moves an example's own score at first, for a residual of 1. */
export const REGRESSION_REACH = 0.5;
export const LOGISTIC_REACH = 4;
/** No rate moves it further than this. Squared loss would overshoot. */
export const REGRESSION_REACH_MAX = 1;
export const LOGISTIC_REACH_MAX = 256;
/** The automatic rate stops falling at a hundredth of its start, so that learning never ends. */
export const AGE_MAX = 10000;
/** However long an example is, the intercept takes about this much of its step. */
export const INTERCEPT_SHARE = 0.03125;
/** Challengers learn slowly, so that noise alone does not lift one of so many above a true feature. */
export const CHALLENGER_SHARE = 0.0625;
export const LOGISTIC_CURVATURE = 0.25;

export function scorePool(pool: Pool, example: Example, scores: Float64Array): void {
  const { table, records, state } = pool;
  const { ids, values, start, end } = example;
  const active = state[ACTIVE];
  let sum = 0;
  for (let i = start; i < end; i++) {
    const slot = table.find(ids[i]);
    if (slot >= 0 && slot < active) sum += records[RECORD_CELLS * slot + WEIGHT] * values[i];
  }
  scores[0] += sum + state[INTERCEPT];
}

/** Takes in new features while there is room, from a random one on so that low ids have no edge. */
function admit(pool: Pool, { ids, start, end }: Example): void {
  const { table, store, stepCells } = pool;
  const length = end - start;
  const first = reduce(mix(mix(store.examples[0] | 0) ^ store.seed), length);
  for (let i = 0; i < length && table.size() < pool.state[LIMIT]; i++) {
    const id = ids[start + ((first + i) % length)];
    if (table.find(id) >= 0) continue;
    const slot = table.add(id);
    for (let cell = 0; cell < RECORD_CELLS; cell++) pool.records[RECORD_CELLS * slot + cell] = 0;
    for (let cell = 0; cell < stepCells; cell++) pool.steps[stepCells * slot + cell] = 0;
  }
}

/**
 * Takes an example into its features' records, and returns its squared length in standard units.
 * A weight that was learned while its feature seemed far smaller than it is shrinks to match.
 */
function observeExample(pool: Pool, { ids, values, start, end }: Example): number {
  const { table, records, state } = pool;
  let squares = 1;
  state[SEEN]++;
  for (let i = start; i < end; i++) {
    const slot = table.find(ids[i]);
    if (slot < 0) continue;
    const at = RECORD_CELLS * slot;
    const meanBefore = records[at + MEAN];
    const varianceBefore = records[at + VARIANCE];
    observe(pool, at, values[i]);
    const centre = centreOf(pool, at);
    const spread = spreadOf(pool, at, centre);
    if (spread === 0) continue;
    const allowed = 2 * (varianceBefore + (centre === 0 ? meanBefore * meanBefore : 0));
    const outgrown = centre === 0 ? spread : records[at + VARIANCE];
    const active = slot < state[ACTIVE];
    if (outgrown > allowed) {
      const change = moveWeight(pool, at, -((outgrown - allowed) / spread) * records[at + WEIGHT]);
      if (active && centre !== 0) moveIntercept(pool, -change * meanBefore);
    }
    if (active) squares += (values[i] - centre) * ((values[i] - centre) / spread);
  }
  return squares;
}

/** An example's part of the rate: a mini-batch's step is the mean of its examples'. */
function nextRate(pool: Pool, squares: number, weight: number): number {
  const { state, store } = pool;
  const { rate, batchSize } = store.settings;
  const regression = store.task === REGRESSION;
  state[AGE] = Math.min(state[AGE] + 1 / (1 + activeCount(pool)), AGE_MAX);
  const reach = regression ? REGRESSION_REACH : LOGISTIC_REACH;
  const reachMax = regression ? REGRESSION_REACH_MAX : LOGISTIC_REACH_MAX;
  const wanted = rate || reach / (squares * sqrt((1 + state[AGE]) / batchSize));
  return Math.min(wanted * weight, reachMax / squares) / batchSize;
}

/** Returns what the intercept must make up for at the features' centres. */
function moveWeights(pool: Pool, example: Example, rate: number, residual: number): number {
  const { table, records, state, stepCells } = pool;
  const { ids, values, start, end } = example;
  const curvature = pool.store.task === REGRESSION ? 1 : LOGISTIC_CURVATURE;
  const step = rate * residual;
  let change = 0;
  for (let i = start; i < end; i++) {
    const slot = table.find(ids[i]);
    if (slot < 0) continue;
    const at = RECORD_CELLS * slot;
    const centre = centreOf(pool, at);
    const spread = spreadOf(pool, at, centre);
    if (spread === 0) continue;
    const centred = values[i] - centre;
    const direction = centred / spread;
    if (slot >= state[ACTIVE]) {
      // A challenger fits what the selected features leave over, as if it alone were added.
      const left = residual - curvature * records[at + WEIGHT] * centred;
      const own = CHALLENGER_SHARE * rate;
      moveWeight(pool, at, (own * left * direction) / (1 + own * centred * direction));
    } else if (stepCells > 0) addToBatch(pool, slot, step * centred);
    else change -= centre * moveWeight(pool, at, step * direction);
  }
  return change;
}

/** One example's gradient step, without the method's review. */
export function learnPool(
  pool: Pool,
  example: Example,
  target: number,
  weight: number,
  scores: Float64Array,
): void {
  const { state, store } = pool;
  const { batchSize, loss } = store.settings;
  const regression = store.task === REGRESSION;
  const offset = scores[0];
  scorePool(pool, example, scores);
  const predicted = scores[0];
  admit(pool, example);
  const squares = observeExample(pool, example);
  // Observing may have shrunk weights, and the step must start from where they are now.
  scores[0] = offset;
  scorePool(pool, example, scores);
  const residual = regression
    ? regressionResidual(scores[0], target, loss === HUBER)
    : logisticResidual(scores[0], target);
  scores[0] = predicted;
  const rate = nextRate(pool, squares, weight);
  state[RATES] += rate;
  const interceptStep = rate * residual * (1 + INTERCEPT_SHARE * squares);
  const change = interceptStep + moveWeights(pool, example, rate, residual);
  if (pool.stepCells === 0) {
    moveIntercept(pool, change);
    return;
  }
  state[BATCH_INTERCEPT] = saturate(state[BATCH_INTERCEPT] + change);
  state[BATCH_RATE] += rate;
  if ((store.examples[0] + 1) % batchSize === 0) closeBatch(pool);
}
