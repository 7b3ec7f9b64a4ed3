// Mirrors src/learners/sgd/update.ts. Reviews are left to JS: see runtime/pool-kernel.ts.

import { HUBER } from "../../src/learners/loss-option";
import {
  ACTIVE,
  AGE,
  BATCH_INTERCEPT,
  BATCH_RATE,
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
import * as call from "./lib/call";
import { mix, reduce } from "./lib/hash";
import { add, chainOf, findAll, tableSize } from "./lib/id-table";
import { logisticResidual, regressionResidual, saturate, squareRoot } from "./lib/math";
import { addToBatch, closeBatch } from "./sgd/batch";
import * as model from "./sgd/model";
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
  const first = i32(reduce(mix(mix(u32(u64(call.examplesLearned()))) ^ call.seed()), count));
  for (let i = 0, limit = i32(model.cell(LIMIT)); i < count && tableSize() < limit; i++) {
    const at = (first + i - (first + i < count ? 0 : count)) << 2;
    if (load<i32>(slots + at) >= 0) continue;
    const id = load<u32>(ids + at);
    const slot = add(id, chainOf(id));
    store<i32>(slots + at, slot);
    v128.store(model.records + slot * model.RECORD_BYTES, f64x2.splat(0));
    memory.fill(model.steps + usize(slot) * model.stepBytes, 0, model.stepBytes);
  }
}

/** Lists the features in the slots `from` up to `to`, and returns the end of the list. */
function list(example: i32, slots: usize, from: u32, to: u32, items: usize): usize {
  const values = call.valuesOf(example);
  const first = model.records;
  let end = items;
  for (let at: usize = 0, bytes = usize(call.nonZerosOf(example)) << 2; at < bytes; at += 4) {
    const slot = load<u32>(slots + at);
    store<u32>(end, first + slot * model.RECORD_BYTES);
    store<u32>(end, load<u32>(values + at), 4);
    end += usize(slot - from < to - from) * ITEM_BYTES;
  }
  endList(end);
  return end;
}

function nextRate(squares: f64, weight: f64): f64 {
  const regression = call.task() === REGRESSION;
  const batchSize = call.setting(SETTINGS.batchSize);
  const active = min(model.cell(ACTIVE), f64(tableSize()));
  model.setCell(AGE, min(model.cell(AGE) + 1 / (1 + active), AGE_MAX));
  const reach = regression ? REGRESSION_REACH : LOGISTIC_REACH;
  const reachMax = regression ? REGRESSION_REACH_MAX : LOGISTIC_REACH_MAX;
  const automatic = reach / (squares * squareRoot((1 + model.cell(AGE)) / batchSize));
  const rate = call.setting(SETTINGS.rate) !== 0 ? call.setting(SETTINGS.rate) : automatic;
  return min(rate * weight, reachMax / squares) / batchSize;
}

function learn(example: i32, offset: f64, slots: usize, items: usize, end: usize): void {
  const regression = call.task() === REGRESSION;
  const pairs = items + usize(call.nonZerosOf(example) + 2) * ITEM_BYTES;
  model.setCell(SEEN, model.cell(SEEN) + 1);
  const squares = observe(items, end, pairs, true);
  let score = load<f64>(call.scoresOf(example));
  if (anyShrunk) score = offset + (weightedSum(items, end) + model.cell(INTERCEPT));
  const residual = regression
    ? regressionResidual(score, call.targetOf(example), call.setting(SETTINGS.loss) === HUBER)
    : logisticResidual(score, call.targetOf(example));
  const rate = nextRate(squares, call.weightOf(example));
  model.setCell(RATES, model.cell(RATES) + rate);
  const interceptStep = rate * residual * (1 + INTERCEPT_SHARE * squares);
  if (model.stepBytes > 0) {
    addToBatch(items, end, pairs, rate * residual);
    model.setCell(BATCH_INTERCEPT, saturate(model.cell(BATCH_INTERCEPT) + interceptStep));
    model.setCell(BATCH_RATE, model.cell(BATCH_RATE) + rate);
  } else model.moveIntercept(interceptStep + moveActive(items, end, pairs, rate * residual));
  if (f64(tableSize()) > model.cell(ACTIVE)) {
    const last = list(example, slots, u32(model.cell(ACTIVE)), tableSize(), items);
    observe(items, last, pairs, false);
    const curvature = regression ? 1.0 : LOGISTIC_CURVATURE;
    moveChallengers(items, last, pairs, CHALLENGER_SHARE * rate, residual, curvature);
  }
  const batchSize = u64(call.setting(SETTINGS.batchSize));
  if (model.stepBytes > 0 && u64(call.examplesLearned() + 1) % batchSize === 0) closeBatch();
}

export function run(): void {
  model.openModel();
  fillConstants();
  for (let example = 0; example < call.exampleCount(); example++) {
    const count = call.nonZerosOf(example);
    const slots = call.workArea() + FIXED_WORK_BYTES;
    const items = slots + (usize(count) << 2) + 16;
    findAll(call.idsOf(example), count, slots, items);
    if (call.isLearning()) admit(call.idsOf(example), count, slots);
    const end = list(example, slots, 0, u32(model.cell(ACTIVE)), items);
    const offset = load<f64>(call.scoresOf(example));
    store<f64>(call.scoresOf(example), offset + (weightedSum(items, end) + model.cell(INTERCEPT)));
    if (!call.isLearning()) continue;
    learn(example, offset, slots, items, end);
    call.countExample();
  }
}
