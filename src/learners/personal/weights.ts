// The linear weights: a table for the features with the most evidence, and a tail for the rest.

import type { Scratch } from "../../memory/scratch.js";
import { mix, signOf } from "../../structures/hash.js";
import { clamp } from "../../structures/math.js";
import {
  ENTRY_WORDS,
  EVIDENCE,
  type Personal,
  PRECISION,
  TAIL_PRECISION,
  VARIANCE,
} from "./layout.js";

/** A feature may lie in this many entries in a row. */
export const PROBES = 8;
export const TAIL_STEPS_PER_UNIT = 128;
export const TAIL_STEPS_MAX = 127;
/** Precisions stop here, so that a weight can always follow a change. */
export const PRECISION_MAX = 1024;
/** Marks an entry as taken, however little it knows. */
export const PRECISION_MIN = 1 / 1048576;
export const WEIGHT_MAX = 1048576;
export const NOISE_VALUES = 65536;

function hashOf(model: Personal, id: number, output: number): number {
  return mix(mix(id ^ model.salt) + output);
}

/** The first word of one of the entries that a hash may lie in. */
function entryAt({ entries }: Personal, hash: number, output: number, probe: number): number {
  return ENTRY_WORDS * (output * entries + (((hash >>> 1) + probe) % entries));
}

function cellOf({ tailAt, bytes }: Personal, hash: number): number {
  return tailAt + ((hash >>> 1) % (bytes.length - tailAt));
}

/** Rounds down after adding `offset`, which is from 0 up to 1. */
export function addToTail(
  model: Personal,
  id: number,
  output: number,
  weight: number,
  offset: number,
): void {
  const hash = hashOf(model, id, output);
  const cell = cellOf(model, hash);
  const steps = Math.floor(signOf(hash) * weight * TAIL_STEPS_PER_UNIT + offset);
  model.bytes[cell] = clamp(model.bytes[cell] + steps, -TAIL_STEPS_MAX, TAIL_STEPS_MAX);
}

/** The variance of a weight that the examples have given this precision. */
export function varianceAt({ state }: Personal, precision: number): number {
  return 1 / (precision + 1 / state[VARIANCE]);
}

/** Sets the model's `evidence` and `precision` to a feature's. Returns its entry, or -1 in the tail. */
export function lookUp(model: Personal, id: number, output: number): number {
  const { ids, floats } = model;
  const hash = hashOf(model, id, output);
  for (let probe = 0; probe < PROBES && probe < model.entries; probe++) {
    const entry = entryAt(model, hash, output, probe);
    if (ids[entry] !== id || floats[entry + PRECISION] === 0) continue;
    model.evidence = floats[entry + EVIDENCE];
    model.precision = floats[entry + PRECISION];
    return entry;
  }
  const weight = (signOf(hash) * model.bytes[cellOf(model, hash)]) / TAIL_STEPS_PER_UNIT;
  model.precision = model.state[TAIL_PRECISION];
  model.evidence = weight / varianceAt(model, model.precision);
  return -1;
}

export function weightOf(model: Personal, id: number, output: number): number {
  lookUp(model, id | 0, output);
  return model.evidence * varianceAt(model, model.precision);
}

export function weightAt(model: Personal, entry: number): number {
  return model.floats[entry + EVIDENCE] * varianceAt(model, model.floats[entry + PRECISION]);
}

export function setEntry(
  model: Personal,
  entry: number,
  id: number,
  weight: number,
  precision: number,
): void {
  const kept = clamp(precision, PRECISION_MIN, PRECISION_MAX);
  model.ids[entry] = id;
  model.floats[entry + EVIDENCE] = clamp(weight, -WEIGHT_MAX, WEIGHT_MAX) / varianceAt(model, kept);
  model.floats[entry + PRECISION] = kept;
}

/**
 * Gives a feature the entry whose weight is the fewest deviations from 0, if its own is more.
 * The loser goes to the tail. Returns whether it got one.
 */
export function promote(
  model: Personal,
  id: number,
  output: number,
  weight: number,
  precision: number,
): boolean {
  const hash = hashOf(model, id, output);
  let least = (weight * weight) / varianceAt(model, precision);
  let weakest = -1;
  for (let probe = 0; probe < PROBES && probe < model.entries; probe++) {
    const entry = entryAt(model, hash, output, probe);
    const strength = weightAt(model, entry) * model.floats[entry + EVIDENCE];
    if (strength >= least) continue;
    least = strength;
    weakest = entry;
  }
  if (weakest < 0) return false;
  model.bytes[cellOf(model, hash)] = 0;
  addToTail(model, model.ids[weakest], output, weightAt(model, weakest), 1 / 2);
  setEntry(model, weakest, id, weight, precision);
  return true;
}

/** A random number from 0 up to 1, new for each example and `index`. */
export function drawOf(model: Personal, index: number): number {
  return (hashOf(model, model.store.examples[0] | 0, index) & (NOISE_VALUES - 1)) / NOISE_VALUES;
}

/** What is left of an example for one weight, when the others, with this spread, have had their share. */
export function shareOf(curvature: number, otherSpread: number): number {
  return 1 / (1 + curvature * Math.max(0, otherSpread));
}

/** Given the slope and the curvature of the log likelihood in an output's score, and that score's variance. */
export function moveWeights(
  model: Personal,
  { words, doubles, count }: Scratch,
  output: number,
  residual: number,
  curvature: number,
  spread: number,
): void {
  const { state } = model;
  let tailGain = 0;
  for (let i = 0; i < model.moving; i++) {
    const id = words[i];
    const value = doubles[i];
    if (value === 0) continue;
    const entry = lookUp(model, id, output);
    const variance = varianceAt(model, model.precision);
    const share = shareOf(curvature, spread - variance * value * value);
    const gain = share * curvature * value * value;
    const precision = model.precision + gain;
    const change = share * residual * value * varianceAt(model, precision);
    const weight = model.evidence * variance + change;
    if (entry >= 0) setEntry(model, entry, id, weight, precision);
    else if (!promote(model, id, output, weight, precision)) {
      addToTail(model, id, output, change, drawOf(model, output * count + i));
      tailGain += gain;
    }
  }
  // All tail cells are hit about as often, so one precision serves them all.
  const mean = state[TAIL_PRECISION] + tailGain / (model.bytes.length - model.tailAt);
  state[TAIL_PRECISION] = Math.min(mean, PRECISION_MAX);
}

/** Visits the first word of each of an output's entries that is taken. */
export function eachEntry(model: Personal, output: number, visit: (entry: number) => void): void {
  for (let i = 0; i < model.entries; i++) {
    const entry = entryAt(model, 0, output, i);
    if (model.floats[entry + PRECISION] !== 0) visit(entry);
  }
}
