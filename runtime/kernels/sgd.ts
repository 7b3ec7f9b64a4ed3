// Mirrors src/learners/sgd/update.ts. Reviews are left to JS: see runtime/pool-kernel.ts.

import {
  ACTIVE,
  AGE,
  BATCH_INTERCEPT,
  BATCH_RATE,
  HUBER,
  INTERCEPT,
  LIMIT,
  RATES,
  SEEN,
} from "../../src/learners/sgd/layout";
import {
  AGE_MAX,
  CHALLENGER_SHARE,
  INTERCEPT_SHARE,
  LOGISTIC_CURVATURE,
  LOGISTIC_REACH,
  LOGISTIC_REACH_MAX,
  REGRESSION_REACH,
  REGRESSION_REACH_MAX,
} from "../../src/learners/sgd/update";
import { REGRESSION } from "../../src/memory/layout";
import { SETTINGS } from "../specs/sgd";
import {
  countExample,
  exampleCount,
  examplesLearned,
  idsOf,
  isLearning,
  nonZerosOf,
  scoresOf,
  seed,
  setting,
  targetOf,
  task,
  valuesOf,
  weightOf,
  workArea,
} from "./lib/call";
import { mix, reduce } from "./lib/hash";
import { add, findAll, tableSize } from "./lib/id-table";
import { logisticResidual, regressionResidual, saturate, squareRoot } from "./lib/math";
import { addToBatch, closeBatch } from "./sgd/batch";
import {
  cell,
  moveIntercept,
  openModel,
  RECORD_BYTES,
  records,
  setCell,
  stepBytes,
  steps,
} from "./sgd/model";
import {
  anyShrunk,
  endList,
  FIXED_WORK_BYTES,
  fillConstants,
  ITEM_BYTES,
  moveActive,
  moveChallengers,
  observe,
  weightedSum,
} from "./sgd/pairs";

export { areCanonical } from "./lib/examples";

function admit(ids: usize, count: i32, slots: usize): void {
  const first = i32(reduce(mix(mix(u32(u64(examplesLearned()))) ^ seed()), count));
  for (let i = 0, limit = i32(cell(LIMIT)); i < count && tableSize() < limit; i++) {
    const at = (first + i - (first + i < count ? 0 : count)) << 2;
    if (load<i32>(slots + at) >= 0) continue;
    const slot = add(load<u32>(ids + at));
    store<i32>(slots + at, slot);
    v128.store(records + slot * RECORD_BYTES, f64x2.splat(0));
    memory.fill(steps + usize(slot) * stepBytes, 0, stepBytes);
  }
}

/** Lists the features in the slots `from` up to `to`, and returns the end of the list. */
function list(example: i32, slots: usize, from: u32, to: u32, items: usize): usize {
  const values = valuesOf(example);
  const first = records;
  let end = items;
  for (let at: usize = 0, bytes = usize(nonZerosOf(example)) << 2; at < bytes; at += 4) {
    const slot = load<u32>(slots + at);
    store<u32>(end, first + slot * RECORD_BYTES);
    store<u32>(end, load<u32>(values + at), 4);
    end += usize(slot - from < to - from) * ITEM_BYTES;
  }
  endList(end);
  return end;
}

function nextRate(squares: f64, weight: f64): f64 {
  const regression = task() === REGRESSION;
  const batchSize = setting(SETTINGS.batchSize);
  setCell(AGE, min(cell(AGE) + 1 / (1 + min(cell(ACTIVE), f64(tableSize()))), AGE_MAX));
  const automatic =
    (regression ? REGRESSION_REACH : LOGISTIC_REACH) /
    (squares * squareRoot((1 + cell(AGE)) / batchSize));
  const rate = setting(SETTINGS.rate) !== 0 ? setting(SETTINGS.rate) : automatic;
  return (
    min(rate * weight, (regression ? REGRESSION_REACH_MAX : LOGISTIC_REACH_MAX) / squares) /
    batchSize
  );
}

function learn(example: i32, offset: f64, slots: usize, items: usize, end: usize): void {
  const regression = task() === REGRESSION;
  const pairs = items + usize(nonZerosOf(example) + 2) * ITEM_BYTES;
  setCell(SEEN, cell(SEEN) + 1);
  const squares = observe(items, end, pairs, true);
  let score = load<f64>(scoresOf(example));
  if (anyShrunk) score = offset + (weightedSum(items, end) + cell(INTERCEPT));
  const residual = regression
    ? regressionResidual(score, targetOf(example), setting(SETTINGS.loss) === HUBER)
    : logisticResidual(score, targetOf(example));
  const rate = nextRate(squares, weightOf(example));
  setCell(RATES, cell(RATES) + rate);
  const interceptStep = rate * residual * (1 + INTERCEPT_SHARE * squares);
  if (stepBytes > 0) {
    addToBatch(items, end, pairs, rate * residual);
    setCell(BATCH_INTERCEPT, saturate(cell(BATCH_INTERCEPT) + interceptStep));
    setCell(BATCH_RATE, cell(BATCH_RATE) + rate);
  } else moveIntercept(interceptStep + moveActive(items, end, pairs, rate * residual));
  if (f64(tableSize()) > cell(ACTIVE)) {
    const last = list(example, slots, u32(cell(ACTIVE)), tableSize(), items);
    observe(items, last, pairs, false);
    moveChallengers(
      items,
      last,
      pairs,
      CHALLENGER_SHARE * rate,
      residual,
      regression ? 1 : LOGISTIC_CURVATURE,
    );
  }
  if (stepBytes > 0 && u64(examplesLearned() + 1) % u64(setting(SETTINGS.batchSize)) === 0)
    closeBatch();
}

export function run(): void {
  openModel();
  fillConstants();
  for (let example = 0; example < exampleCount(); example++) {
    const count = nonZerosOf(example);
    const slots = workArea() + FIXED_WORK_BYTES;
    const items = slots + (usize(count) << 2) + 16;
    findAll(idsOf(example), count, slots, items);
    if (isLearning()) admit(idsOf(example), count, slots);
    const end = list(example, slots, 0, u32(cell(ACTIVE)), items);
    const offset = load<f64>(scoresOf(example));
    store<f64>(scoresOf(example), offset + (weightedSum(items, end) + cell(INTERCEPT)));
    if (!isLearning()) continue;
    learn(example, offset, slots, items, end);
    countExample();
  }
}
