import type { Example } from "../../features/example.js";
import { halve, isWithin } from "../../structures/linear-algebra.js";
import { saturate } from "../../structures/math.js";
import { type Sofs, UNIFORM } from "./layout.js";
import { challenge, confidenceOfOther, fillFreeSlots, outranksRoot, rowOf } from "./selection.js";

/** All evidence is halved this often, so that neither its sums nor the steps are lost to rounding. */
export const HALVING_UPDATES = 1048576;
/** Gains are rounded to 32 bits, and too small to overflow a cell, so a kernel can add them as they are. */
export const SKETCH_GAIN_MAX = 1e30;

export function scoreSofs(model: Sofs, example: Example, scores: Float64Array): void {
  const { table, weights } = model;
  const { ids, values, start, end } = example;
  const outputs = model.store.outputs;
  const classes = scores.length;
  for (let output = 0; output < classes; output++) {
    scores[output] += weights[table.capacity * outputs + output];
  }
  for (let i = start; i < end; i++) {
    const row = table.find(ids[i]) * outputs;
    if (row < 0) continue;
    for (let output = 0; output < classes; output++) {
      scores[output] += weights[row + output] * values[i];
    }
  }
}

/** Sets each class's share of the update: 1 for the true one, and -1 among its rivals. */
function shareOut(model: Sofs, target: number, scores: Float64Array): void {
  const shares = model.shares;
  if (shares.length === 1) {
    shares[0] = target ? 1 : -1;
    return;
  }
  let best = -1;
  let ahead = 0;
  for (let output = 0; output < scores.length; output++) {
    if (output === target) continue;
    if (best < 0 || scores[output] > scores[best]) best = output;
    if (scores[output] >= scores[target]) ahead++;
  }
  const uniform = model.store.settings.variant === UNIFORM && ahead > 0;
  for (let output = 0; output < scores.length; output++) {
    if (output === target) shares[output] = 1;
    else if (uniform) shares[output] = scores[output] >= scores[target] ? -1 / ahead : 0;
    else shares[output] = output === best ? -1 : 0;
  }
}

/** The variance of the margin that one row of weights brings, for a value of 1. */
function varianceOf(shares: Float64Array, evidence: Float32Array, row: number): number {
  let sum = 0;
  for (let output = 0; output < shares.length; output++) {
    const share = shares[output];
    if (share !== 0) sum += (share * share) / (1 + evidence[row + output]);
  }
  return sum;
}

/**
 * The variance of an example's margin. The sketched form leaves out the features that are not
 * selected: their weights cannot move, so counting them would only shorten the step.
 */
function marginVariance(model: Sofs, { ids, values, start, end }: Example): number {
  const { table, shares, evidence, store } = model;
  let sum = store.settings.intercept * varianceOf(shares, evidence, table.capacity * store.outputs);
  let ofOthers = 0;
  for (let i = start; i < end; i++) {
    const slot = table.find(ids[i]);
    const square = values[i] * values[i];
    if (slot >= 0) sum += square * varianceOf(shares, evidence, slot * store.outputs);
    else if (!model.sketch)
      ofOthers += square * varianceOf(shares, model.others, rowOf(model, ids[i]));
  }
  return sum + ofOthers;
}

function moveRow(model: Sofs, slot: number, step: number, gain: number): void {
  const { shares, weights, evidence } = model;
  for (let output = 0; output < shares.length; output++) {
    const share = shares[output];
    if (share === 0) continue;
    const at = slot * shares.length + output;
    weights[at] = saturate(weights[at] + step * share * (1 / (1 + evidence[at])));
    evidence[at] = saturate(evidence[at] + gain * share * share);
  }
}

function addExactly(model: Sofs, id: number, gain: number): void {
  const { shares, others } = model;
  const row = rowOf(model, id);
  for (let output = 0; output < shares.length; output++) {
    others[row + output] = saturate(
      others[row + output] + gain * (shares[output] * shares[output]),
    );
  }
}

/** Moves the selected weights, and adds to all evidence. Returns the highest confidence of the others. */
function moveFeatures(model: Sofs, example: Example, step: number, pull: number): number {
  const { table, shares, sketch } = model;
  const { ids, values, start, end } = example;
  const rounded = model.store.parts.gain;
  let shareSquares = 0;
  for (let output = 0; output < shares.length; output++)
    shareSquares += shares[output] * shares[output];
  let highest = 0;
  for (let i = start; i < end; i++) {
    const slot = table.find(ids[i]);
    const square = values[i] * values[i];
    if (slot >= 0) {
      moveRow(model, slot, step * values[i], pull * square);
      continue;
    }
    if (sketch) {
      rounded[0] = Math.min(pull * shareSquares * square, SKETCH_GAIN_MAX);
      sketch.add(ids[i], rounded[0]);
    } else addExactly(model, ids[i], pull * square);
    highest = Math.max(highest, confidenceOfOther(model, ids[i]));
  }
  rounded[0] = 0;
  return highest;
}

function countUpdate(model: Sofs): void {
  const updates = model.store.parts.updates;
  if (++updates[0] < HALVING_UPDATES) return;
  updates[0] = 0;
  halve(model.evidence);
  halve(model.others);
  halve(model.ranks);
}

export function learnSofs(
  model: Sofs,
  example: Example,
  target: number,
  weight: number,
  scores: Float64Array,
): void {
  const { table, store } = model;
  scoreSofs(model, example, scores);
  shareOut(model, target, scores);
  let loss = 1;
  for (let output = 0; output < scores.length; output++) {
    loss -= model.shares[output] * scores[output];
  }
  if (loss <= 0) return;
  fillFreeSlots(model, example);
  const pull = store.settings.aggressiveness * weight;
  const step = loss / (marginVariance(model, example) + 1 / pull);
  if (store.settings.intercept) moveRow(model, table.capacity, step, pull);
  const highest = moveFeatures(model, example, step, pull);
  if (outranksRoot(model, highest)) challenge(model, example, scores.length, step, pull);
  countUpdate(model);
}

export function isSofsConsistent(model: Sofs): boolean {
  return (
    model.table.isConsistent() &&
    model.heap.isConsistent(model.table.size()) &&
    isWithin(model.shares, -1, 1) &&
    isWithin(model.evidence, 0, Infinity) &&
    isWithin(model.ranks, 0, Infinity) &&
    (model.sketch !== undefined || isWithin(model.others, 0, Infinity))
  );
}
