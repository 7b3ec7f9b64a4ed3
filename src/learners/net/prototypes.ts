// Teaches the prototypes. A neighbour's merit is how much more of its say would have helped the vote.
// By that merit it moves, earns credit, and makes the columns in which it is near more relevant.

import { REGRESSION } from "../../memory/layout.js";
import type { Scratch } from "../../memory/scratch.js";
import { GOLDEN, mix } from "../../structures/hash.js";
import { clamp, sqrt } from "../../structures/math.js";
import { INPUT_MAX } from "./columns.js";
import {
  blockOf,
  COLUMNS,
  doublesOf,
  FILLED,
  FLOOR,
  HAND,
  MOVES_AT,
  type Net,
  RELEVANCE,
  RELEVANCE_SQUARES,
  ROOM,
  TUGS_AT,
  VOTE,
  valuesOf,
} from "./layout.js";
import {
  CREDIT_BITS,
  distanceAt,
  distanceShift,
  labelOf,
  neighbourAt,
  neighbourCount,
  TARGET_STEPS,
} from "./vote.js";

/** The share of the way that a merit of 1 moves a prototype, toward the example or away from it. */
export const ATTRACTION = 0.55;
export const REPULSION = 0.25;
/** A move is a whole number, with this many bits for all of the way. */
export const MOVE_BITS = 7;
/** The share of the vote's error that a regressor's neighbours take into their targets. */
export const TARGET_RATE = 0.45;
export const TARGET_STEPS_MAX = 2047;
/** A regressor's merit for a product of its two differences of 1. */
export const TARGET_MERIT = 4;
/** Keeps a merit finite where the right class had no say. */
export const SAY_FLOOR = 0.1;

export const CREDIT_MAX = (1 << CREDIT_BITS) - 1;
/** Credit for a merit of 1, and of -1. */
export const REWARD = 28;
export const PENALTY = 5;
/** An example's chance of a place is the vote's error and this. The hand then looks at so many. */
export const CHANCE_MIN = 0.03;
export const EVICTION_TRIES = 4;

/** The most relevant column has the first, and none sinks below the second. */
export const RELEVANCE_MAX = 32767;
export const RELEVANCE_MIN = 256;
/** About one step in the most relevant column, and all of its steps. */
export const FLOOR_MIN = 1 << 12;
export const FLOOR_MAX = 1 << 20;
export const RELEVANCE_RATE = 0.43;
export const RELEVANCE_CHANGE_MAX = 0.5;
export const INITIAL_SQUARES = 0.002;
export const SQUARES_KEPT = 1 - 1 / 4096;
/** A tug is a merit over a distance, as a whole number: this many for 1 over the nearest. */
export const TUG_ONE = 512;

/** From 0 to 1, by the high half of the noise. */
export function chanceOf(noise: number): number {
  return (noise >>> 16) / 65536;
}

function setMark(net: Net, prototype: number, label: number, credit: number, noise: number): void {
  const steps =
    net.store.task === REGRESSION
      ? Math.floor(
          clamp(TARGET_STEPS * label, -TARGET_STEPS_MAX, TARGET_STEPS_MAX) + chanceOf(noise),
        )
      : label;
  net.cells[prototype] = (steps << CREDIT_BITS) + credit;
}

/** The share of the vote that went to other classes, or a regressor's residual. */
function errorOfVote(net: Net, target: number, { words, doubles }: Scratch): number {
  if (net.store.task === REGRESSION) return target - doubles[doublesOf(0) + VOTE];
  let error = 0;
  for (let rank = 0; rank < neighbourCount(net); rank++) {
    if (labelOf(net, neighbourAt(words, rank)) !== target) error += doubles[rank];
  }
  return error;
}

/** Changes the neighbours' marks, and leaves a move and a tug for each. Returns whether any is not 0. */
function judgeNeighbours(
  net: Net,
  target: number,
  error: number,
  weight: number,
  noise: number,
  { words, doubles }: Scratch,
): boolean {
  let any = 0;
  for (let rank = 0; rank < neighbourCount(net); rank++) {
    const prototype = neighbourAt(words, rank);
    const share = weight * doubles[rank];
    const bits = mix(noise + rank);
    let label = labelOf(net, prototype);
    let merit = share;
    if (net.store.task === REGRESSION) {
      merit *= clamp(TARGET_MERIT * (label - target + error) * error, -1, 1);
      label += TARGET_RATE * share * error;
    } else
      merit *= ((label === target ? error : error - 1) * (1 + SAY_FLOOR)) / (1 + SAY_FLOOR - error);
    const earned = Math.floor(merit * (merit > 0 ? REWARD : PENALTY) + chanceOf(bits << 16));
    const credit = clamp((net.cells[prototype] & CREDIT_MAX) + earned, 0, CREDIT_MAX);
    setMark(net, prototype, label, credit, bits);
    words[MOVES_AT + rank] = (merit * (merit > 0 ? ATTRACTION : REPULSION) * (1 << MOVE_BITS)) | 0;
    words[TUGS_AT + rank] =
      ((TUG_ONE * merit * distanceAt(words, 0)) / distanceAt(words, rank)) | 0;
    any |= words[MOVES_AT + rank] | words[TUGS_AT + rank];
  }
  return any !== 0;
}

/** Moves the neighbours within one column. Returns the sum of their tugs times their differences. */
function moveInColumn(net: Net, words: Int32Array, column: number, dither: number): number {
  const { bytes } = net;
  const input = words[net.inputsAt + 2 * column];
  const values = valuesOf(net, column);
  let strain = 0;
  for (let rank = 0; rank < neighbourCount(net); rank++) {
    const at = values + neighbourAt(words, rank);
    const difference = input - bytes[at];
    const change = (words[MOVES_AT + rank] * difference + dither) >> MOVE_BITS;
    strain += words[TUGS_AT + rank] * Math.abs(difference);
    bytes[at] = clamp(bytes[at] + change, -INPUT_MAX, INPUT_MAX);
  }
  return strain;
}

function growthBy(change: number): number {
  return 1 + clamp(change, -RELEVANCE_CHANGE_MAX, RELEVANCE_CHANGE_MAX);
}

/** The floor is the relevance of a column in which every prototype is one step off. */
function moveFloor(net: Net, words: Int32Array, rate: number, factor: number): void {
  const floor = net.state[FLOOR];
  let strain = 0;
  for (let rank = 0; rank < neighbourCount(net); rank++) strain += words[TUGS_AT + rank];
  net.state[FLOOR] = clamp(floor * growthBy(rate * floor * strain) * factor, FLOOR_MIN, FLOOR_MAX);
}

/** Moves the neighbours, and the logarithms of the relevances by AdaGrad with one sum. */
function moveNeighbours(net: Net, words: Int32Array, noise: number): void {
  const { cells, state } = net;
  const columns = net.shape[COLUMNS];
  const rate = RELEVANCE_RATE / sqrt(INITIAL_SQUARES + state[RELEVANCE_SQUARES]);
  const perStrain = -1 / TUG_ONE / (distanceAt(words, 0) << distanceShift(net));
  let squares = 0;
  let highest = 0;
  for (let column = 0, bits = noise; column < columns; column++, bits = (bits + GOLDEN) | 0) {
    const at = net.inputsAt + 2 * column + 1;
    const strain = words[at] ? moveInColumn(net, words, column, bits >>> (32 - MOVE_BITS)) : 0;
    const gradient = perStrain * words[at] * strain;
    squares += gradient * gradient;
    const relevance =
      (cells[blockOf(net, column) + RELEVANCE] * growthBy(rate * gradient) + 0.5) | 0;
    words[net.tokensAt + column] = relevance;
    highest = Math.max(highest, relevance);
  }
  const factor = RELEVANCE_MAX / highest;
  state[RELEVANCE_SQUARES] += squares / columns;
  moveFloor(net, words, rate * perStrain, factor);
  for (let column = 0; column < columns; column++) {
    const relevance = (words[net.tokensAt + column] * factor + 0.5) | 0;
    cells[blockOf(net, column) + RELEVANCE] = Math.max(relevance, RELEVANCE_MIN);
  }
}

/** A free place, or by chance that of a prototype whose credit has run out, or -1. */
function placeForExample({ cells, shape }: Net, chance: number, noise: number): number {
  if (shape[FILLED] < shape[ROOM]) return shape[FILLED]++;
  for (let tries = chanceOf(noise) < chance ? EVICTION_TRIES : 0; tries > 0; tries--) {
    shape[HAND] = (shape[HAND] + 1) % shape[ROOM];
    if ((cells[shape[HAND]] & CREDIT_MAX) === 0) return shape[HAND];
    cells[shape[HAND]]--;
  }
  return -1;
}

/** Needs what `runVote` left in the scratch, and writes over the tokens. */
export function learnPrototypes(
  net: Net,
  target: number,
  weight: number,
  noise: number,
  scratch: Scratch,
): void {
  const { words } = scratch;
  if (net.shape[COLUMNS] === 0 || net.shape[ROOM] === 0) return;
  const error = errorOfVote(net, target, scratch);
  net.state[RELEVANCE_SQUARES] *= SQUARES_KEPT;
  if (error !== 0 && judgeNeighbours(net, target, error, Math.min(weight, 1), noise, scratch)) {
    moveNeighbours(net, words, noise);
  }
  const prototype = placeForExample(net, weight * (CHANCE_MIN + Math.abs(error)), noise);
  if (prototype < 0) return;
  setMark(net, prototype, target, 1, noise << 16);
  for (let column = 0; column < net.shape[COLUMNS]; column++) {
    net.bytes[valuesOf(net, column) + prototype] = words[net.inputsAt + 2 * column];
  }
}
