import type { Example } from "../../features/example.js";
import { BINARY, MULTICLASS, REGRESSION } from "../../memory/layout.js";
import type { Scratch } from "../../memory/scratch.js";
import { clamp, exp, log, sqrt } from "../../structures/math.js";
import { argMax } from "../../structures/scores.js";
import { doublesOf, FULL_SCORE, readFeatures, VOTE } from "./features.js";
import {
  BIAS,
  COUNT,
  DEFICIT,
  GATE,
  LEAD,
  OUTPUT_CELLS,
  type Personal,
  VARIETY,
} from "./layout.js";
import { countVotes } from "./rows.js";
import { weightOf } from "./weights.js";

/** How far a class that the base never had starts behind the base's choice. */
export const OWN_CLASS_DEFICIT = 5;
/** A class that trails by more than this on its own examples is foreign to the base... */
export const FOREIGN_DEFICIT = 2;
/** ...and a unanimous vote adds this much more to it for each further unit. */
export const LIFT = 6;
/** What a unanimous vote adds before the gate has learned grows with the base's lead, within bounds. */
export const NOISY_LEAD = 0.5;
export const GATE_PER_LEAD = 3;
export const USUAL_GATE_MAX = 2.5;

/** The bias is quick, so that the weights need not take up a person's level. One wrong label can throw it. */
export const HALF_TRUSTED_EXAMPLES = 6;

/** Each class has a vote, also where two share a score. */
export function classesOf({ store }: Personal, outputs: number): number {
  return store.task === BINARY ? 2 : outputs;
}

/** One of a class's scores in the scratch. Two classes have one output, which is the second's. */
export function scoreOf(
  { store }: Personal,
  scratch: Scratch,
  cell: number,
  index: number,
): number {
  const output = store.task === BINARY ? index - 1 : index;
  return output < 0 ? 0 : scratch.doubles[doublesOf(scratch, output) + cell];
}

/** A class's log probability is its score less this. */
export function logTotalOf(
  model: Personal,
  scratch: Scratch,
  cell: number,
  outputs: number,
): number {
  const classes = classesOf(model, outputs);
  let highest = -Number.MAX_VALUE;
  for (let k = 0; k < classes; k++) highest = Math.max(highest, scoreOf(model, scratch, cell, k));
  let sum = 0;
  for (let k = 0; k < classes; k++) sum += exp(scoreOf(model, scratch, cell, k) - highest);
  return highest + log(sum);
}

/** Gives the person's own classes a score beside the base's. */
export function placeOwnClasses({ base, store }: Personal, scores: Float64Array): void {
  if (store.task !== MULTICLASS || !base?.classes) return;
  const highest = scores[argMax(scores, 0, base.classes)];
  for (let k = base.classes; k < scores.length; k++) scores[k] += highest - OWN_CLASS_DEFICIT;
}

/**
 * Counts the votes for the example in the scratch, and sets the model's `trust` and `strength`.
 * Labels of few classes, or in long streaks, teach the bias and the columns' weights to give every
 * example one class. Streaks do the rows no harm once every class has some.
 */
export function weighEvidence(model: Personal, scratch: Scratch, outputs: number): void {
  const { state, store } = model;
  const classes = classesOf(model, outputs);
  let seen = 0;
  for (let k = 0; k < classes; k++) seen += +(model.outputs[OUTPUT_CELLS * k + COUNT] > 0);
  const coverage = seen / classes;
  countVotes(model, scratch, classes, coverage);
  const maturity = store.examples[0] / (store.examples[0] + HALF_TRUSTED_EXAMPLES);
  model.trust =
    store.task === REGRESSION ? 1 : state[VARIETY] * state[VARIETY] * coverage * maturity;
  const gate = Math.max(0, usualGate(model) + state[GATE]);
  model.strength = gate * Math.max(sqrt(state[VARIETY]), coverage * coverage);
}

/** A base that is seldom sure has noisy labels, and a few rows of those say little. */
export function usualGate({ state }: Personal): number {
  return clamp(GATE_PER_LEAD * (state[LEAD] - NOISY_LEAD), 0, USUAL_GATE_MAX);
}

function voteOfClass(model: Personal, scratch: Scratch, index: number): number {
  const lift = LIFT * Math.max(0, model.outputs[OUTPUT_CELLS * index + DEFICIT] - FOREIGN_DEFICIT);
  return (model.strength + lift) * scratch.doubles[doublesOf(scratch, index) + VOTE];
}

/** What the counted votes add to an output. */
export function voteOf(model: Personal, scratch: Scratch, output: number): number {
  const vote = voteOfClass(model, scratch, output);
  return model.store.task === BINARY ? voteOfClass(model, scratch, 1) - vote : vote;
}

function weightedSum(
  model: Personal,
  { words, doubles }: Scratch,
  output: number,
  start: number,
  end: number,
): number {
  let sum = 0;
  for (let i = start; i < end; i++) sum += weightOf(model, words[i], output) * doubles[i];
  return sum;
}

/** Adds the part's own scores, for the features in the scratch, and leaves each `FULL_SCORE` there. */
export function addScores(model: Personal, scratch: Scratch, scores: Float64Array): void {
  const { columns, outputs } = model;
  weighEvidence(model, scratch, scores.length);
  for (let k = 0; k < scores.length; k++) {
    const dense = outputs[OUTPUT_CELLS * k + BIAS] + weightedSum(model, scratch, k, 0, columns);
    scores[k] += weightedSum(model, scratch, k, columns, scratch.count) + voteOf(model, scratch, k);
    scratch.doubles[doublesOf(scratch, k) + FULL_SCORE] = scores[k] + dense;
    scores[k] += model.trust * dense;
  }
}

export function scorePersonal(
  model: Personal,
  example: Example,
  scores: Float64Array,
  scratch: Scratch,
): void {
  readFeatures(model, example, scratch);
  placeOwnClasses(model, scores);
  addScores(model, scratch, scores);
}
