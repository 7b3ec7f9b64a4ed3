// Mirrors src/learners/sofs/update.ts.

import { UNIFORM } from "../../src/learners/sofs/layout";
import { HALVING_UPDATES } from "../../src/learners/sofs/update";
import { PARTS, SETTINGS } from "../specs/sofs";
import {
  classes,
  countExample,
  exampleCount,
  idsOf,
  isLearning,
  nonZerosOf,
  outputs,
  partAt,
  partLength,
  scoresOf,
  setting,
  targetOf,
  valuesOf,
  weightOf,
} from "./lib/call";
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
import {
  evidence,
  openModel,
  otherCells,
  others,
  rowBytes,
  shareAt,
  shares,
  sketched,
  weights,
} from "./sofs/model";
import { challenge, fillFreeSlots, outranksRoot } from "./sofs/selection";

export { areCanonical } from "./lib/examples";

function shareOut(target: i32, scores: usize): void {
  if (outputs() === 1) {
    store<f64>(shares, f64(2 * target - 1));
    return;
  }
  const own = scoreAt(scores, target);
  let best = -1;
  let ahead = 0;
  for (let output = 0; output < classes(); output++) {
    if (output === target) continue;
    if (best < 0 || scoreAt(scores, output) > scoreAt(scores, best)) best = output;
    if (scoreAt(scores, output) >= own) ahead++;
  }
  const uniform = setting(SETTINGS.variant) === UNIFORM && ahead > 0;
  for (let output = 0; output < classes(); output++) {
    let share: f64 = output === best ? -1 : 0;
    if (uniform) share = scoreAt(scores, output) >= own ? -1 / f64(ahead) : 0;
    store<f64>(shares + (output << 3), output === target ? 1 : share);
  }
}

function halve(cells: usize, count: i32): void {
  for (let at = cells; at < cells + (count << 2); at += 4) store<f32>(at, load<f32>(at) / 2);
}

function countUpdate(): void {
  const updates = load<f64>(partAt(PARTS.updates)) + 1;
  store<f64>(partAt(PARTS.updates), updates < HALVING_UPDATES ? updates : 0);
  if (updates < HALVING_UPDATES) return;
  halve(evidence, partLength(PARTS.evidence));
  halve(others, otherCells);
  halve(partAt(PARTS.ranks), capacity);
}

function update(example: i32, loss: f64): void {
  const ids = idsOf(example);
  const values = valuesOf(example);
  const count = nonZerosOf(example);
  if (tableSize() < capacity) {
    fillFreeSlots(ids, count, slots);
    split(ids, values, count);
  }
  const interceptRow = usize(capacity) * rowBytes;
  const pull = setting(SETTINGS.aggressiveness) * weightOf(example);
  let variance = addSelectedVariance(
    setting(SETTINGS.intercept) * varianceOf(evidence + interceptRow),
  );
  if (!sketched) variance += varianceOfOthers();
  const step = loss / (variance + 1 / pull);
  for (let cell: usize = 0; cell < rowBytes; cell += 4) {
    if (shareAt(cell) === 0) continue;
    if (setting(SETTINGS.intercept) !== 0) moveCell(interceptRow + cell, step, pull, shareAt(cell));
    moveSelected(cell, step, pull);
  }
  const highest = sketched ? addOthersToSketch(pull) : addOthersExactly(pull);
  if (outranksRoot(highest)) challenge(ids, values, count, step, pull);
  countUpdate();
}

export function run(): void {
  openModel();
  for (let example = 0; example < exampleCount(); example++) {
    const scores = scoresOf(example);
    findSlots(idsOf(example), nonZerosOf(example));
    split(idsOf(example), valuesOf(example), nonZerosOf(example));
    for (let output = 0; output < classes(); output++) {
      const intercept = read(weights + usize(capacity) * rowBytes + (output << 2));
      const score = addSelected(scoreAt(scores, output) + intercept, output << 2);
      store<f64>(scores + (output << 3), score);
    }
    if (!isLearning()) continue;
    shareOut(i32(targetOf(example)), scores);
    let loss: f64 = 1;
    for (let output = 0; output < classes(); output++) {
      loss -= shareAt(output << 2) * scoreAt(scores, output);
    }
    if (loss > 0) update(example, loss);
    countExample();
  }
}
