// Mirrors src/learners/personal/labels.ts.

import {
  GAP_MAX,
  MEAN_EXAMPLES,
  STREAK_FREE,
  STREAK_MAX,
  VARIETY_EXAMPLES,
} from "../../../src/learners/personal/labels";
import {
  COUNT,
  DEFICIT,
  LAST_LABEL,
  LEAD,
  STREAK,
  VARIETY,
} from "../../../src/learners/personal/layout";
import { BINARY } from "../../../src/memory/layout";
import { classes, examplesLearned, task } from "../lib/call";
import { clamp } from "../lib/math";
import { highestScore, scoreAt } from "../lib/scores";
import { outputCell, setOutputCell, setShape, setState, shape, state } from "./layout";

/** What a running mean in the state becomes with a value that is one of so many. */
export function follow(cell: i32, value: f64, count: f64): f64 {
  return state(cell) + (value - state(cell)) / count;
}

/** For a mean that starts as if from one example. */
export function meanExamples(): f64 {
  return min<f64>(examplesLearned() + 2, MEAN_EXAMPLES);
}

export function noteStreak(label: i32): f64 {
  setState(STREAK, label + 1 === shape(LAST_LABEL) ? min<f64>(state(STREAK) + 1, STREAK_MAX) : 1);
  setShape(LAST_LABEL, label + 1);
  const ratio = min(1.0, STREAK_FREE / state(STREAK));
  const novelty = ratio * ratio;
  setState(VARIETY, follow(VARIETY, novelty, min<f64>(examplesLearned() + 1, VARIETY_EXAMPLES)));
  return novelty;
}

export function leadOf(scores: usize): f64 {
  if (task() === BINARY) return abs(scoreAt(scores, 0)) / 2;
  let sum: f64 = 0;
  for (let k = 0; k < classes(); k++) sum += scoreAt(scores, k);
  return highestScore(scores) - sum / f64(classes());
}

export function deficitOf(scores: usize, label: i32): f64 {
  if (task() === BINARY) return label !== 0 ? -scoreAt(scores, 0) : scoreAt(scores, 0);
  let best = -f64.MAX_VALUE;
  for (let k = 0; k < classes(); k++) if (k !== label) best = max(best, scoreAt(scores, k));
  return best - scoreAt(scores, label);
}

export function noteBase(label: i32, lead: f64, deficit: f64): void {
  const count = min<f64>(outputCell(label, COUNT) + 1, MEAN_EXAMPLES);
  const before = outputCell(label, DEFICIT);
  setOutputCell(label, COUNT, count);
  setOutputCell(label, DEFICIT, before + (clamp(deficit, 0, GAP_MAX) - before) / (count + 1));
  setState(LEAD, follow(LEAD, clamp(lead, 0, GAP_MAX), meanExamples()));
}
