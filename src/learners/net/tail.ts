// The tail: linear weights that the tokens share, by hash and with a random sign. It starts small,
// and doubles while it is crowded, so a table pays next to nothing for it.

import { REGRESSION } from "../../memory/layout.js";
import type { Scratch } from "../../memory/scratch.js";
import { mix, signOf } from "../../structures/hash.js";
import { clamp } from "../../structures/math.js";
import { TOKEN_BITS } from "./inputs.js";
import { COLUMNS, doublesOf, type Net, RESIDUAL, TAIL_CELLS, TAIL_USED } from "./layout.js";
import { freeCells, makeRoom } from "./shape.js";

/** A cell is a weight in whole steps, above a level: each doubles AdaGrad's sum, and 0 is unused. */
export const STEPS_PER_UNIT = 128;
export const STEPS_MAX = 2047;
export const LEVEL_BITS = 4;
export const LEVEL_MASK = (1 << LEVEL_BITS) - 1;
export const LEVEL_MAX = 12;
/** A gradient is a whole number. The sum at a level is 2^level, shifted by `SUM_BITS`. */
export const GRADIENT_ONE = 1024;
export const GRADIENT_MAX = 16383;
export const SUM_BITS = 16;
/** Steps for each part of a gradient, with `RATE_BITS` bits for 1: at level 0 and at level 1. */
export const RATE_BITS = 16;
export const EVEN_RATE = 11469;
export const ODD_RATE = 8110;
/** The most that all tokens together may move a score, for a residual of 1. */
export const CLASSIFIER_STEP_MAX = 16;
export const REGRESSOR_STEP_MAX = 0.5;
/** Until then, features that are about to be columns crowd it. */
export const GROWTH_EXAMPLES = 32;
/** It is crowded when one cell in so many has been used since it last grew. */
export const CROWDING = 4;

/** A token has a cell for each output in a row. Doubling keeps it on a copy of the same one. */
function cellOf({ cells, shape }: Net, hash: number, output: number): number {
  return cells.length - shape[TAIL_CELLS] + (((hash >>> 1) + output) % shape[TAIL_CELLS]);
}

export function tailSteps(net: Net, hash: number, output: number): number {
  return signOf(hash) * (net.cells[cellOf(net, hash, output)] >> LEVEL_BITS);
}

export function tailScore(net: Net, output: number, { words, count }: Scratch): number {
  let sum = 0;
  for (let at = net.tokensAt; at < net.tokensAt + 2 * count; at += 2) {
    sum = (sum + tailSteps(net, words[at], output) * words[at + 1]) | 0;
  }
  return sum / (STEPS_PER_UNIT << TOKEN_BITS);
}

function moveCell(net: Net, at: number, gradient: number, rateMax: number, noise: number): void {
  const square = gradient * gradient;
  let level = net.cells[at] & LEVEL_MASK;
  if (level === 0) net.shape[TAIL_USED]++;
  level = Math.max(level, 1);
  while (level < LEVEL_MAX && square >> (SUM_BITS + level) > 0) level++;
  if (level < LEVEL_MAX && square > noise >>> (32 - SUM_BITS - level)) level++;
  const rate = Math.min((level & 1 ? ODD_RATE : EVEN_RATE) >> (level >> 1), rateMax);
  const change = (gradient * rate + (noise & ((1 << RATE_BITS) - 1))) >> RATE_BITS;
  const steps = clamp((net.cells[at] >> LEVEL_BITS) + change, -STEPS_MAX, STEPS_MAX);
  net.cells[at] = (steps << LEVEL_BITS) + level;
}

function largestRate(net: Net, weight: number, { words, count }: Scratch): number {
  let squares = 1 << TOKEN_BITS;
  for (let at = net.tokensAt + 1; at < net.tokensAt + 2 * count; at += 2) {
    squares += (words[at] * words[at]) >> TOKEN_BITS;
  }
  const stepMax = net.store.task === REGRESSION ? REGRESSOR_STEP_MAX : CLASSIFIER_STEP_MAX;
  const rateOfOne = (STEPS_PER_UNIT << RATE_BITS) / GRADIENT_ONE;
  return ((stepMax * (rateOfOne << TOKEN_BITS)) / (squares * Math.max(1, weight))) | 0;
}

export function learnTail(
  net: Net,
  classes: number,
  weight: number,
  noise: number,
  scratch: Scratch,
): void {
  const { words, doubles, count } = scratch;
  if (count === 0) return;
  const rateMax = largestRate(net, weight, scratch);
  for (let output = 0; output < classes; output++) {
    const residual = GRADIENT_ONE * doubles[doublesOf(output) + RESIDUAL];
    const pull = clamp(residual, -GRADIENT_MAX, GRADIENT_MAX) | 0;
    for (let at = net.tokensAt; at < net.tokensAt + 2 * count && pull !== 0; at += 2) {
      const hash = words[at];
      const product = clamp((pull * words[at + 1]) >> TOKEN_BITS, -GRADIENT_MAX, GRADIENT_MAX);
      const bits = mix(noise + hash + output);
      moveCell(net, cellOf(net, hash, output), signOf(hash) * product, rateMax, bits);
    }
  }
}

/** Doubles a crowded tail, up to half of the arena. A weight may belong to either copy, so each gets half. */
export function growTail(net: Net): void {
  const { cells, shape } = net;
  const size = shape[TAIL_CELLS];
  if (CROWDING * shape[TAIL_USED] <= size || net.store.examples[0] < GROWTH_EXAMPLES) return;
  if (4 * size > cells.length || freeCells(net, shape[COLUMNS], 2 * size) < 0) return;
  makeRoom(net, shape[COLUMNS], 2 * size);
  for (let at = cells.length - size; at < cells.length; at++) {
    cells[at - size] = cells[at] = (cells[at] >> 1) & ~LEVEL_MASK;
  }
  shape[TAIL_CELLS] = 2 * size;
  shape[TAIL_USED] = 0;
}
