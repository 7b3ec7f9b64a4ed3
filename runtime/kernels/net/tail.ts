// Mirrors src/learners/net/tail.ts.

import { TOKEN_BITS } from "../../../src/learners/net/inputs";
import { RESIDUAL, TAIL_CELLS, TAIL_USED } from "../../../src/learners/net/layout";
import {
  CLASSIFIER_STEP_MAX,
  CROWDING,
  EVEN_RATE,
  GRADIENT_MAX,
  GRADIENT_ONE,
  GROWTH_EXAMPLES,
  LEVEL_BITS,
  LEVEL_MASK,
  LEVEL_MAX,
  ODD_RATE,
  RATE_BITS,
  REGRESSOR_STEP_MAX,
  STEPS_MAX,
  STEPS_PER_UNIT,
  SUM_BITS,
} from "../../../src/learners/net/tail";
import { REGRESSION } from "../../../src/memory/layout";
import * as call from "../lib/call";
import { mix, signOf } from "../lib/hash";
import { limited } from "../lib/math";
import { TOKEN_BYTES, tokensEnd } from "./inputs";
import { arena, arenaCells, columns, doubleOf, setShape, shape, tokensAt } from "./layout";
import { freeCells, makeRoom } from "./shape";

function tail(): usize {
  return arena() + 2 * (arenaCells() - shape(TAIL_CELLS));
}

function cellOf(hash: u32, output: i32): usize {
  return tail() + 2 * (((hash >>> 1) + output) % u32(shape(TAIL_CELLS)));
}

function bounded(value: i32, limit: i32): i32 {
  return max(-limit, min(value, limit));
}

export function tailScore(output: i32): f64 {
  let sum = 0;
  for (let at = tokensAt; at < tokensEnd; at += TOKEN_BYTES) {
    const hash = load<u32>(at);
    sum += signOf(hash) * (i32(load<i16>(cellOf(hash, output))) >> LEVEL_BITS) * load<i32>(at, 4);
  }
  return f64(sum) / f64(STEPS_PER_UNIT << TOKEN_BITS);
}

function moveCell(at: usize, gradient: i32, rateMax: i32, noise: u32): void {
  const cell = i32(load<i16>(at));
  const square = gradient * gradient;
  let level = cell & LEVEL_MASK;
  if (level === 0) setShape(TAIL_USED, shape(TAIL_USED) + 1);
  level = max(level, 1);
  while (level < LEVEL_MAX && square >> (SUM_BITS + level) > 0) level++;
  if (level < LEVEL_MAX && u32(square) > noise >>> (32 - SUM_BITS - level)) level++;
  const rate = min((level & 1 ? ODD_RATE : EVEN_RATE) >> (level >> 1), rateMax);
  const change = (gradient * rate + i32(noise & ((1 << RATE_BITS) - 1))) >> RATE_BITS;
  store<i16>(at, (bounded((cell >> LEVEL_BITS) + change, STEPS_MAX) << LEVEL_BITS) + level);
}

function largestRate(weight: f64): i32 {
  let squares = 1 << TOKEN_BITS;
  for (let at = tokensAt; at < tokensEnd; at += TOKEN_BYTES) {
    squares += (load<i32>(at, 4) * load<i32>(at, 4)) >> TOKEN_BITS;
  }
  const stepMax = call.task() === REGRESSION ? REGRESSOR_STEP_MAX : f64(CLASSIFIER_STEP_MAX);
  const rateOfOne = (STEPS_PER_UNIT << RATE_BITS) / GRADIENT_ONE;
  return i32((stepMax * f64(rateOfOne << TOKEN_BITS)) / (f64(squares) * max(1.0, weight)));
}

export function learnTail(weight: f64, noise: u32): void {
  if (tokensEnd === tokensAt) return;
  const rateMax = largestRate(weight);
  for (let output = 0; output < call.classes(); output++) {
    const pull = i32(limited(doubleOf(output, RESIDUAL) * GRADIENT_ONE, GRADIENT_MAX));
    for (let at = tokensAt; at < tokensEnd && pull !== 0; at += TOKEN_BYTES) {
      const hash = load<u32>(at);
      const product = bounded((pull * load<i32>(at, 4)) >> TOKEN_BITS, GRADIENT_MAX);
      moveCell(cellOf(hash, output), signOf(hash) * product, rateMax, mix(noise + hash + output));
    }
  }
}

export function growTail(): void {
  const size = shape(TAIL_CELLS);
  if (CROWDING * shape(TAIL_USED) <= size || call.examplesLearned() < GROWTH_EXAMPLES) return;
  if (4 * size > arenaCells() || freeCells(columns, 2 * size) < 0) return;
  makeRoom(columns, 2 * size);
  for (let at = tail(), end = at + 2 * size; at < end; at += 2) {
    store<i16>(at, (i32(load<i16>(at)) >> 1) & ~LEVEL_MASK);
    store<i16>(at - 2 * size, load<i16>(at));
  }
  setShape(TAIL_CELLS, 2 * size);
  setShape(TAIL_USED, 0);
}
