// What src/models does around a method: a base's scores, a regressor's units and probabilities.

import { BINARY, REGRESSION } from "../../../src/memory/layout";
import { MARGIN_PER_STRETCH } from "../../../src/structures/scores";
import { CODES, WORDS } from "../../specs/c";
import * as call from "../lib/call";
import { sigmoid } from "../lib/math";
import { argMax, fillShares, scoreAt, setScore } from "../lib/scores";
import { isCompiledIn, isMethodConsistent, run, upgradeMethod } from "./methods";
import * as scale from "./target-scale";

/** The address of the base's scores, in the places of the model's own, or 0 if it has no base. */
function baseScores(): usize {
  return isCompiledIn(CODES.personal) ? call.word(WORDS.baseScores) : 0;
}

function baseMargin(): f64 {
  if (call.task() === BINARY) return abs(scoreAt(baseScores(), 0));
  const count: i32 = call.word(WORDS.baseClasses);
  const best = argMax(baseScores(), count);
  let margin: f64 = count > 1 ? Infinity : 0;
  for (let k = 0; k < count; k++) {
    if (k !== best) margin = min(margin, scoreAt(baseScores(), best) - scoreAt(baseScores(), k));
  }
  return margin;
}

/** Runs the method on the call's example, from zero or from the base's softened scores. */
export function runModel(): void {
  const scores = call.scoresOf(0);
  const isStretched = baseScores() !== 0 && call.task() !== REGRESSION;
  const stretch = isStretched ? 1 + baseMargin() / MARGIN_PER_STRETCH : 1;
  for (let k = 0; k < call.classes(); k++) {
    setScore(scores, k, baseScores() !== 0 ? scoreAt(baseScores(), k) / stretch : 0);
  }
  run();
  for (let k = 0; isStretched && k < call.classes(); k++) {
    const own = scoreAt(baseScores(), k);
    setScore(scores, k, own + (scoreAt(scores, k) - own / stretch) * stretch);
  }
}

/** A personal part's base may have no spread. */
export function targetUnit(hasBase: bool): f64 {
  const deviation = scale.targetDeviation();
  return hasBase && deviation === 0 ? 1 : deviation;
}

/** Takes a regressor's target into its scale, and returns it in the method's units. */
export function takeTarget(target: f64, weight: f64): f64 {
  if (baseScores() === 0) return scale.standardiseTarget(target, weight);
  return scale.inUnitsOf(scale.targetMean(), targetUnit(true), target);
}

/** After `runModel`: the quantity, or the index of the likeliest of so many classes. */
export function answerOf(classes: i32): f64 {
  const scores = call.scoresOf(0);
  if (call.task() === REGRESSION) {
    return scale.targetMean() + targetUnit(baseScores() !== 0) * scoreAt(scores, 0);
  }
  return f64(
    call.task() === BINARY ? i32(classes > 1 && scoreAt(scores, 0) >= 0) : argMax(scores, classes),
  );
}

/** After `runModel`: writes the probabilities of so many classes. */
export function writeProbabilities(into: usize, classes: i32): void {
  const scores = call.scoresOf(0);
  if (call.task() === BINARY) {
    const score = classes > 1 ? scoreAt(scores, 0) : -Infinity;
    for (let k = 0; k < classes; k++) setScore(into, k, sigmoid(k > 0 ? score : -score));
    return;
  }
  const sum = fillShares(scores, into);
  for (let k = 0; k < classes; k++) setScore(into, k, scoreAt(into, k) / sum);
}

/** From format 1 to 2. */
export function upgrade(): void {
  if (call.task() === REGRESSION) scale.upgradeTargetScale();
  upgradeMethod();
}

export function isConsistent(): bool {
  return (call.task() !== REGRESSION || scale.isTargetScaleConsistent()) && isMethodConsistent();
}
