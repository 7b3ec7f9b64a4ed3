// Mirrors src/learners/personal/score.ts.

import { FULL_SCORE, VOTE } from "../../../src/learners/personal/features";
import { BIAS, COUNT, DEFICIT, GATE, LEAD, VARIETY } from "../../../src/learners/personal/layout";
import {
  FOREIGN_DEFICIT,
  GATE_PER_LEAD,
  HALF_TRUSTED_EXAMPLES,
  LIFT,
  NOISY_LEAD,
  OWN_CLASS_DEFICIT,
  USUAL_GATE_MAX,
} from "../../../src/learners/personal/score";
import { BINARY, MULTICLASS, REGRESSION } from "../../../src/memory/layout";
import { WORDS } from "../../specs/c";
import { classes, examplesLearned, task, word } from "../lib/call";
import { clamp, exp, log, squareRoot } from "../lib/math";
import { argMax, scoreAt, setScore } from "../lib/scores";
import { columns, doubleOf, featureCount, featureValue, idOf, setDouble } from "./features";
import { outputCell, state } from "./layout";
import { countVotes } from "./rows";
import { evidence, lookUp, variance } from "./weights";

export function voters(): i32 {
  return task() === BINARY ? 2 : classes();
}

export function scoreOf(cell: i32, index: i32): f64 {
  const output = task() === BINARY ? index - 1 : index;
  return output < 0 ? 0 : doubleOf(output, cell);
}

export function logTotalOf(cell: i32): f64 {
  let highest = scoreOf(cell, 0);
  for (let k = 1; k < voters(); k++) highest = max(highest, scoreOf(cell, k));
  let sum: f64 = 0;
  for (let k = 0; k < voters(); k++) sum += exp(scoreOf(cell, k) - highest);
  return highest + log(sum);
}

export function placeOwnClasses(scores: usize): void {
  const known: i32 = word(WORDS.baseClasses);
  if (task() !== MULTICLASS || known === 0) return;
  const start = scoreAt(scores, argMax(scores, known)) - OWN_CLASS_DEFICIT;
  for (let k = known; k < classes(); k++) setScore(scores, k, scoreAt(scores, k) + start);
}

export function usualGate(): f64 {
  return clamp(GATE_PER_LEAD * (state(LEAD) - NOISY_LEAD), 0, USUAL_GATE_MAX);
}

function voteOfClass(index: i32, strength: f64): f64 {
  const lift = LIFT * max(0.0, outputCell(index, DEFICIT) - FOREIGN_DEFICIT);
  return (strength + lift) * doubleOf(index, VOTE);
}

function voteOf(output: i32, strength: f64): f64 {
  const vote = voteOfClass(output, strength);
  return task() === BINARY ? voteOfClass(1, strength) - vote : vote;
}

function weightedSum(output: i32, start: i32, end: i32): f64 {
  let sum: f64 = 0;
  for (let i = start; i < end; i++) {
    lookUp(idOf(i), output);
    sum += evidence * variance * featureValue(i);
  }
  return sum;
}

function coverageOf(): f64 {
  let seen = 0;
  for (let k = 0; k < voters(); k++) seen += i32(outputCell(k, COUNT) > 0);
  return f64(seen) / f64(voters());
}

export function addScores(scores: usize): void {
  const coverage = coverageOf();
  countVotes(voters(), coverage);
  const maturity = examplesLearned() / (examplesLearned() + HALF_TRUSTED_EXAMPLES);
  const variety = state(VARIETY);
  const trust = task() === REGRESSION ? 1 : variety * variety * coverage * maturity;
  const strength =
    max(0.0, usualGate() + state(GATE)) * max(squareRoot(variety), coverage * coverage);
  for (let k = 0; k < classes(); k++) {
    const dense = outputCell(k, BIAS) + weightedSum(k, 0, columns());
    const sum =
      scoreAt(scores, k) + (weightedSum(k, columns(), featureCount) + voteOf(k, strength));
    setDouble(k, FULL_SCORE, sum + dense);
    setScore(scores, k, sum + trust * dense);
  }
}
