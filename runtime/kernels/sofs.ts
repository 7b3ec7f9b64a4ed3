// Mirrors src/learners/sofs/update.ts.

import { UNIFORM } from "../../src/learners/sofs/layout";
import { HALVING_UPDATES } from "../../src/learners/sofs/update";
import { PARTS, SETTINGS } from "../specs/sofs";
import * as call from "./lib/call";
import { read } from "./lib/floats";
import { capacity, tableSize } from "./lib/id-table";
import { scoreAt } from "./lib/scores";
import {
  addOthersExactly,
  addOthersToSketch,
  addSelected,
  addSelectedVariance,
  findSlots,
  moveCell,
  moveSelected,
  slots,
  split,
  varianceOf,
  varianceOfOthers,
} from "./sofs/features";
import * as model from "./sofs/model";
import { challenge, fillFreeSlots, outranksRoot } from "./sofs/selection";

export { areCanonical } from "./lib/examples";

function shareOut(target: i32, scores: usize): void {
  if (call.outputs() === 1) {
    store<f64>(model.shares, f64(2 * target - 1));
    return;
  }
  const own = scoreAt(scores, target);
  let best = -1;
  let ahead = 0;
  for (let output = 0; output < call.classes(); output++) {
    if (output === target) continue;
    if (best < 0 || scoreAt(scores, output) > scoreAt(scores, best)) best = output;
    if (scoreAt(scores, output) >= own) ahead++;
  }
  const uniform = call.setting(SETTINGS.variant) === UNIFORM && ahead > 0;
  for (let output = 0; output < call.classes(); output++) {
    let share: f64 = output === best ? -1 : 0;
    if (uniform) share = scoreAt(scores, output) >= own ? -1 / f64(ahead) : 0;
    store<f64>(model.shares + (output << 3), output === target ? 1 : share);
  }
}

function halve(cells: usize, count: i32): void {
  for (let at = cells; at < cells + (count << 2); at += 4) store<f32>(at, load<f32>(at) / 2);
}

function countUpdate(): void {
  const updates = load<f64>(call.partAt(PARTS.updates)) + 1;
  store<f64>(call.partAt(PARTS.updates), updates < HALVING_UPDATES ? updates : 0);
  if (updates < HALVING_UPDATES) return;
  halve(model.evidence, call.partLength(PARTS.evidence));
  halve(model.others, model.otherCells);
  halve(call.partAt(PARTS.ranks), capacity);
}

function update(example: i32, loss: f64): void {
  const ids = call.idsOf(example);
  const values = call.valuesOf(example);
  const count = call.nonZerosOf(example);
  if (tableSize() < capacity) {
    fillFreeSlots(ids, count, slots);
    split(ids, values, count);
  }
  const interceptRow = usize(capacity) * model.rowBytes;
  const pull = call.setting(SETTINGS.aggressiveness) * call.weightOf(example);
  const intercept = call.setting(SETTINGS.intercept);
  let variance = addSelectedVariance(intercept * varianceOf(model.evidence + interceptRow));
  if (!model.sketched) variance += varianceOfOthers();
  const step = loss / (variance + 1 / pull);
  for (let cell: usize = 0; cell < model.rowBytes; cell += 4) {
    if (model.shareAt(cell) === 0) continue;
    if (intercept !== 0) moveCell(interceptRow + cell, step, pull, model.shareAt(cell));
    moveSelected(cell, step, pull);
  }
  const highest = model.sketched ? addOthersToSketch(pull) : addOthersExactly(pull);
  if (outranksRoot(highest)) challenge(ids, values, count, step, pull);
  countUpdate();
}

export function run(): void {
  model.openModel();
  for (let example = 0; example < call.exampleCount(); example++) {
    const scores = call.scoresOf(example);
    findSlots(call.idsOf(example), call.nonZerosOf(example));
    split(call.idsOf(example), call.valuesOf(example), call.nonZerosOf(example));
    for (let output = 0; output < call.classes(); output++) {
      const intercept = read(model.weights + usize(capacity) * model.rowBytes + (output << 2));
      const score = addSelected(scoreAt(scores, output) + intercept, output << 2);
      store<f64>(scores + (output << 3), score);
    }
    if (!call.isLearning()) continue;
    shareOut(i32(call.targetOf(example)), scores);
    let loss: f64 = 1;
    for (let output = 0; output < call.classes(); output++) {
      loss -= model.shareAt(output << 2) * scoreAt(scores, output);
    }
    if (loss > 0) update(example, loss);
    call.countExample();
  }
}
