// Mirrors src/learners/net/vote.ts.

import { FLOOR, VOTE } from "../../../src/learners/net/layout";
import { PROTOTYPE_BITS } from "../../../src/learners/net/shape";
import {
  CLASS_MASK,
  CREDIT_BITS,
  DISTANCE_SHIFT,
  SHIFT_COLUMNS,
  TARGET_STEPS,
  VOTE_ODDS,
} from "../../../src/learners/net/vote";
import { BINARY, MULTICLASS, REGRESSION } from "../../../src/memory/layout";
import * as call from "../lib/call";
import {
  arena,
  columns,
  doubleOf,
  keysAt,
  neighbourAt,
  neighbourCount,
  setDouble,
  sharesAt,
  state,
} from "./layout";
import { findNeighbours } from "./neighbours";

export function distanceShift(): i32 {
  let shift = DISTANCE_SHIFT;
  for (let most = SHIFT_COLUMNS; most < columns; most *= 2) shift++;
  return shift;
}

export function markAt(prototype: i32): usize {
  return arena() + 2 * prototype;
}

export function labelOf(prototype: i32): f64 {
  const label = i32(load<i16>(markAt(prototype))) >> CREDIT_BITS;
  return call.task() === REGRESSION ? f64(label) / TARGET_STEPS : f64(label & CLASS_MASK);
}

export function distanceAt(rank: i32): i32 {
  return load<i32>(keysAt + 4 * rank) >> PROTOTYPE_BITS;
}

export function shareAt(rank: i32): f64 {
  return load<f64>(sharesAt + 8 * rank);
}

function shareOut(count: i32): void {
  let total: f64 = 0;
  for (let rank = 0; rank < count; rank++) {
    const nearness = f64(distanceAt(0)) / f64(distanceAt(rank));
    store<f64>(sharesAt + 8 * rank, nearness * nearness * (nearness * nearness));
    total += shareAt(rank);
  }
  for (let rank = 0; rank < count; rank++) store<f64>(sharesAt + 8 * rank, shareAt(rank) / total);
}

export function runVote(): void {
  const task = call.task();
  const count = neighbourCount();
  findNeighbours(i32(state(FLOOR)), distanceShift());
  shareOut(count);
  for (let output = 0; output < call.outputs(); output++) setDouble(output, VOTE, 0);
  for (let rank = 0; rank < count; rank++) {
    const label = labelOf(neighbourAt(rank));
    const output = task === MULTICLASS ? i32(label) : 0;
    const say = task === REGRESSION ? label : (task === BINARY ? 2 * label - 1 : 1) * VOTE_ODDS;
    setDouble(output, VOTE, doubleOf(output, VOTE) + shareAt(rank) * say);
  }
}
