// The vote of the prototypes that lie nearest an example, by the sum of relevance times difference.

import { BINARY, MULTICLASS, REGRESSION } from "../../memory/layout.js";
import type { Scratch } from "../../memory/scratch.js";
import {
  COLUMNS,
  doublesOf,
  FILLED,
  FLOOR,
  KEYS_AT,
  NEIGHBOURS,
  type Net,
  VOTE,
  valuesOf,
} from "./layout.js";
import { PROTOTYPE_BITS, PROTOTYPES_MAX } from "./shape.js";

/** A mark is a class, or a target in whole steps, above a credit. */
export const CREDIT_BITS = 4;
export const CLASS_MASK = 4095;
export const TARGET_STEPS = 64;

/** A key is a distance above a prototype's place, so that of two as near the first is nearer. */
export const NO_KEY = 2147483647;
export const DISTANCE_MAX = (NO_KEY >> PROTOTYPE_BITS) - 1;
/** A distance loses these low bits, and one more for each doubling of the columns beyond so many. */
export const DISTANCE_SHIFT = 4;
export const SHIFT_COLUMNS = 16;
/** The log odds that a unanimous vote stands for, before its gate. */
export const VOTE_ODDS = 4;

export function distanceShift(net: Net): number {
  let shift = DISTANCE_SHIFT;
  for (let columns = SHIFT_COLUMNS; columns < net.shape[COLUMNS]; columns *= 2) shift++;
  return shift;
}

export function labelOf(net: Net, prototype: number): number {
  const label = net.cells[prototype] >> CREDIT_BITS;
  return net.store.task === REGRESSION ? label / TARGET_STEPS : label & CLASS_MASK;
}

export function neighbourCount(net: Net): number {
  return Math.min(net.shape[FILLED], NEIGHBOURS);
}

export function neighbourAt(words: Int32Array, rank: number): number {
  return words[KEYS_AT + rank] & (PROTOTYPES_MAX - 1);
}

export function distanceAt(words: Int32Array, rank: number): number {
  return words[KEYS_AT + rank] >> PROTOTYPE_BITS;
}

/** Leaves the neighbours' keys in the scratch, nearest first. */
function findNeighbours(net: Net, words: Int32Array): void {
  const { bytes, inputsAt, tokensAt } = net;
  const last = KEYS_AT + NEIGHBOURS - 1;
  const shift = distanceShift(net);
  const first = valuesOf(net, 0);
  const stride = 2 * net.blockCells;
  for (let rank = KEYS_AT; rank <= last; rank++) words[rank] = NO_KEY;
  for (let prototype = 0; prototype < net.shape[FILLED]; prototype++) {
    const farthest = words[last] >> PROTOTYPE_BITS;
    let sum = net.state[FLOOR] | 0;
    let at = first + prototype;
    for (let i = inputsAt; i < tokensAt && sum >> shift < farthest; i += 2, at += stride) {
      sum += words[i + 1] * Math.abs(words[i] - bytes[at]);
    }
    const key = (Math.min(sum >> shift, DISTANCE_MAX) << PROTOTYPE_BITS) + prototype;
    if (key > words[last]) continue;
    let rank = last;
    for (; rank > KEYS_AT && words[rank - 1] > key; rank--) words[rank] = words[rank - 1];
    words[rank] = key;
  }
}

/** Leaves each neighbour's share, which falls with the fourth power of its distance. */
function shareOut(count: number, { words, doubles }: Scratch): void {
  let total = 0;
  for (let rank = 0; rank < count; rank++) {
    const nearness = distanceAt(words, 0) / distanceAt(words, rank);
    doubles[rank] = nearness * nearness * (nearness * nearness);
    total += doubles[rank];
  }
  for (let rank = 0; rank < count; rank++) doubles[rank] /= total;
}

/** Leaves the neighbours, their shares, and the vote's part of each score. */
export function runVote(net: Net, scratch: Scratch): void {
  const { words, doubles } = scratch;
  const { task, outputs } = net.store;
  const count = neighbourCount(net);
  findNeighbours(net, words);
  shareOut(count, scratch);
  for (let output = 0; output < outputs; output++) doubles[doublesOf(output) + VOTE] = 0;
  for (let rank = 0; rank < count; rank++) {
    const label = labelOf(net, neighbourAt(words, rank));
    const output = task === MULTICLASS ? label : 0;
    const say = task === REGRESSION ? label : task === BINARY && !label ? -VOTE_ODDS : VOTE_ODDS;
    doubles[doublesOf(output) + VOTE] += doubles[rank] * say;
  }
}
