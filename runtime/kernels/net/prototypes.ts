// Mirrors src/learners/net/prototypes.ts.

import {
  FILLED,
  FLOOR,
  HAND,
  RELEVANCE,
  RELEVANCE_SQUARES,
  ROOM,
  VOTE,
} from "../../../src/learners/net/layout";
import {
  ATTRACTION,
  CHANCE_MIN,
  CREDIT_MAX,
  EVICTION_TRIES,
  FLOOR_MAX,
  FLOOR_MIN,
  INITIAL_SQUARES,
  MOVE_BITS,
  PENALTY,
  RELEVANCE_CHANGE_MAX,
  RELEVANCE_MAX,
  RELEVANCE_MIN,
  RELEVANCE_RATE,
  REPULSION,
  REWARD,
  SAY_FLOOR,
  SQUARES_KEPT,
  TARGET_MERIT,
  TARGET_RATE,
  TARGET_STEPS_MAX,
  TUG_ONE,
} from "../../../src/learners/net/prototypes";
import { CREDIT_BITS, TARGET_STEPS } from "../../../src/learners/net/vote";
import { REGRESSION } from "../../../src/memory/layout";
import { GOLDEN } from "../../../src/structures/hash";
import { task } from "../lib/call";
import { mix } from "../lib/hash";
import { clamp, limited } from "../lib/math";
import {
  blockOf,
  columns,
  doubleOf,
  inputOf,
  movesAt,
  neighbourAt,
  neighbourCount,
  relevancesAt,
  setShape,
  setState,
  shape,
  state,
  tokensAt,
  tugsAt,
  valuesOf,
} from "./layout";
import { moveInColumn, padNeighbours } from "./neighbours";
import { distanceAt, distanceShift, labelOf, markAt, shareAt } from "./vote";

export function chanceOf(noise: u32): f64 {
  return f64(i32(noise >>> 16)) / 65536;
}

function creditOf(prototype: i32): i32 {
  return load<i16>(markAt(prototype)) & CREDIT_MAX;
}

function setMark(prototype: i32, label: f64, credit: i32, noise: u32): void {
  const steps =
    task() === REGRESSION
      ? floor(limited(label * TARGET_STEPS, TARGET_STEPS_MAX) + chanceOf(noise))
      : label;
  store<i16>(markAt(prototype), (i32(steps) << CREDIT_BITS) + credit);
}

function errorOfVote(target: f64): f64 {
  if (task() === REGRESSION) return target - doubleOf(0, VOTE);
  let error: f64 = 0;
  for (let rank = 0; rank < neighbourCount(); rank++) {
    error += f64(labelOf(neighbourAt(rank)) !== target) * shareAt(rank);
  }
  return error;
}

function judgeNeighbours(target: f64, error: f64, weight: f64, noise: u32): bool {
  let any = 0;
  for (let rank = 0; rank < neighbourCount(); rank++) {
    const prototype = neighbourAt(rank);
    const share = weight * shareAt(rank);
    const bits = mix(noise + rank);
    let label = labelOf(prototype);
    let merit = share;
    if (task() === REGRESSION) {
      merit *= limited((label - target + error) * TARGET_MERIT * error, 1);
      label += TARGET_RATE * share * error;
    } else merit *= ((error - f64(label !== target)) * (1 + SAY_FLOOR)) / (1 + SAY_FLOOR - error);
    const earned = i32(floor(merit * f64(merit > 0 ? REWARD : PENALTY) + chanceOf(bits << 16)));
    setMark(prototype, label, max(0, min(creditOf(prototype) + earned, CREDIT_MAX)), bits);
    const move = merit * (merit > 0 ? ATTRACTION : REPULSION) * f64(1 << MOVE_BITS);
    const tug = (merit * TUG_ONE * f64(distanceAt(0))) / f64(distanceAt(rank));
    store<i16>(movesAt + 2 * rank, i32(move));
    store<i16>(tugsAt + 2 * rank, i32(tug));
    any |= i32(move) | i32(tug);
  }
  return any !== 0;
}

function growthBy(change: f64): f64 {
  return 1 + limited(change, RELEVANCE_CHANGE_MAX);
}

function moveFloor(rate: f64, factor: f64): void {
  let strain = 0;
  for (let rank = 0; rank < neighbourCount(); rank++) strain += load<i16>(tugsAt + 2 * rank);
  const grown = state(FLOOR) * growthBy(rate * state(FLOOR) * f64(strain));
  setState(FLOOR, clamp(grown * factor, FLOOR_MIN, FLOOR_MAX));
}

function moveNeighbours(noise: u32): void {
  const rate = RELEVANCE_RATE / sqrt(INITIAL_SQUARES + state(RELEVANCE_SQUARES));
  const perStrain = -1.0 / TUG_ONE / f64(distanceAt(0) << distanceShift());
  let squares: f64 = 0;
  let highest = 0;
  padNeighbours();
  for (let column = 0, bits = noise; column < columns; column++, bits += GOLDEN) {
    const weight = i32(load<i16>(relevancesAt + 2 * column));
    const strain = weight !== 0 ? moveInColumn(column, bits >>> (32 - MOVE_BITS)) : 0;
    const gradient = perStrain * f64(weight) * f64(strain);
    const growth = growthBy(rate * gradient);
    const relevance = i32(f64(load<i16>(blockOf(column), 2 * RELEVANCE)) * growth + 0.5);
    squares += gradient * gradient;
    store<i32>(tokensAt + 4 * column, relevance);
    highest = max(highest, relevance);
  }
  setState(RELEVANCE_SQUARES, state(RELEVANCE_SQUARES) + squares / f64(columns));
  const factor = f64(RELEVANCE_MAX) / f64(highest);
  moveFloor(rate * perStrain, factor);
  for (let column = 0; column < columns; column++) {
    const relevance = i32(f64(load<i32>(tokensAt + 4 * column)) * factor + 0.5);
    store<i16>(blockOf(column), max(relevance, RELEVANCE_MIN), 2 * RELEVANCE);
  }
}

function placeForExample(chance: f64, noise: u32): i32 {
  const filled = shape(FILLED);
  if (filled < shape(ROOM)) {
    setShape(FILLED, filled + 1);
    return filled;
  }
  for (let tries = chanceOf(noise) < chance ? EVICTION_TRIES : 0; tries > 0; tries--) {
    const hand = (shape(HAND) + 1) % shape(ROOM);
    setShape(HAND, hand);
    if (creditOf(hand) === 0) return hand;
    store<i16>(markAt(hand), load<i16>(markAt(hand)) - 1);
  }
  return -1;
}

export function learnPrototypes(target: f64, weight: f64, noise: u32): void {
  if (columns === 0 || shape(ROOM) === 0) return;
  const error = errorOfVote(target);
  setState(RELEVANCE_SQUARES, state(RELEVANCE_SQUARES) * SQUARES_KEPT);
  if (error !== 0 && judgeNeighbours(target, error, min(weight, 1.0), noise)) moveNeighbours(noise);
  const prototype = placeForExample(weight * (CHANCE_MIN + abs(error)), noise);
  if (prototype < 0) return;
  setMark(prototype, target, 1, noise << 16);
  for (let column = 0; column < columns; column++) {
    store<i8>(valuesOf(column) + prototype, inputOf(column));
  }
}
