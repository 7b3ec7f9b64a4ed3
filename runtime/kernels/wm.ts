// Mirrors src/learners/sketches/wm.ts and src/structures/count-sketch.ts. Lanes are rows.

import { ROW_CELLS, ROWS_MAX } from "../../src/learners/sketches/wm";
import { DEPTH_MAX } from "../../src/structures/count-sketch";
import { GOLDEN } from "../../src/structures/hash";
import { SETTINGS } from "../specs/sketches";
import * as call from "./lib/call";
import { signed, stored } from "./lib/floats";
import { mixLanes, reduceLanes, salt } from "./lib/hash";
import { insert, isFull, lightest, setWeight, weightAt } from "./lib/heap";
import { chainOf, find } from "./lib/id-table";
import {
  addScore,
  beginUpdate,
  cellsPerClass,
  openClass,
  sketchOf,
  stepOf,
} from "./sketches/descent";

export { areCanonical } from "./lib/examples";

// The work area has a 4-byte cell per row in each of these, the last for the feature in hand.
const ROW_SALTS: usize = 0;
const ROW_STARTS: usize = ROW_SALTS + 4 * DEPTH_MAX;
const ESTIMATES: usize = ROW_STARTS + 4 * DEPTH_MAX;
const PLACES: usize = ESTIMATES + 4 * DEPTH_MAX;

let depth: u32 = 0;
let width: u32 = 0;
/** Four bytes a row, in whole vectors. */
let rowBytes: usize = 0;

function prepareRows(): void {
  const given = u32(call.setting(SETTINGS.width));
  depth = u32(call.setting(SETTINGS.depth));
  if (depth === 0)
    depth = given
      ? cellsPerClass() / given
      : min<u32>(max<u32>(cellsPerClass() / ROW_CELLS, 1), ROWS_MAX);
  width = cellsPerClass() / depth;
  rowBytes = ((depth + 3) & ~3) << 2;
  for (let row: u32 = 0; row < u32(DEPTH_MAX); row++) {
    const at = call.workArea() + (row << 2);
    store<u32>(at, salt(call.seed(), 0) + row * GOLDEN, ROW_SALTS);
    store<u32>(at, row * width, ROW_STARTS);
    store<f32>(at, Infinity, ESTIMATES);
  }
}

/** A place is a cell's offset in the sketch, with the feature's sign there in the lowest bit. */
function locate(id: u32): void {
  const work = call.workArea();
  const one = i32x4.splat(1);
  for (let at = work; at < work + rowBytes; at += 16) {
    const hash = inline.always(mixLanes(v128.xor(i32x4.splat(id), v128.load(at, ROW_SALTS))));
    const column = inline.always(reduceLanes(v128.andnot(hash, one), i32x4.splat(width)));
    const cell = i32x4.add(column, v128.load(at, ROW_STARTS));
    v128.store(at, v128.or(i32x4.shl(cell, 2), v128.and(hash, one)), PLACES);
  }
}

function signedCell(value: f32, place: u32): f32 {
  return reinterpret<f32>(reinterpret<u32>(value) ^ (place << 31));
}

function dot(example: i32, sketch: usize): f64 {
  const work = call.workArea();
  const end = work + (depth << 2);
  let total: f64 = 0;
  for (let i = 0; i < call.nonZerosOf(example); i++) {
    locate(load<u32>(call.idsOf(example) + (i << 2)));
    let sum: f64 = 0;
    for (let at = work; at < end; at += 4) {
      const place = load<u32>(at, PLACES);
      sum += f64(signedCell(load<f32>(sketch + (place & ~1)), place));
    }
    total += (sum / f64(depth)) * f64(load<f32>(call.valuesOf(example) + (i << 2)));
  }
  return total;
}

/** Adds to the cells last located, and keeps each row's new estimate. */
function addToRows(sketch: usize, change: f64): void {
  const work = call.workArea();
  const end = work + (depth << 2);
  for (let at = work; at < end; at += 4) {
    const place = load<u32>(at, PLACES);
    const cell = sketch + (place & ~1);
    const sum = f64(load<f32>(cell)) + inline.always(signed(change, place));
    const after = inline.always(stored(sum));
    store<f32>(cell, after);
    store<f32>(at, signedCell(after, place), ESTIMATES);
  }
}

/** The largest estimates that have at most so many below them are the middle two. */
function median(): f64 {
  const work = call.workArea();
  const end = work + (depth << 2);
  const lowRank = i32x4.splat((depth - 1) >> 1);
  const highRank = i32x4.splat(depth >> 1);
  const none = f32x4.splat(-Infinity);
  let low = none;
  let high = none;
  for (let at = work; at < work + rowBytes; at += 16) {
    const own = v128.load(at, ESTIMATES);
    let below = i32x4.splat(0);
    for (let other = work; other < end; other += 4) {
      below = i32x4.sub(below, f32x4.lt(v128.load32_splat(other, ESTIMATES), own));
    }
    low = f32x4.pmax(low, v128.bitselect(none, own, i32x4.gt_s(below, lowRank)));
    high = f32x4.pmax(high, v128.bitselect(none, own, i32x4.gt_s(below, highRank)));
  }
  return (f64(largestLane(low)) + f64(largestLane(high))) / 2 + 0;
}

function largestLane(lanes: v128): f32 {
  const pairs = f32x4.pmax(lanes, f32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return f32x4.extract_lane(f32x4.pmax(pairs, f32x4.shuffle(pairs, pairs, 1, 0, 3, 2)), 0);
}

function add(example: i32, sketch: usize, step: f64): void {
  for (let i = 0; i < call.nonZerosOf(example); i++) {
    const id = load<u32>(call.idsOf(example) + (i << 2));
    locate(id);
    addToRows(sketch, step * f64(load<f32>(call.valuesOf(example) + (i << 2))));
    const weight = median();
    const chain = chainOf(id);
    const slot = find(id, chain);
    if (slot >= 0) setWeight(slot, stored(weight));
    else if (!isFull() || abs(weight) > abs(weightAt(lightest()))) {
      insert(id, chain, stored(weight));
    }
  }
}

export function run(): void {
  prepareRows();
  for (let example = 0; example < call.exampleCount(); example++) {
    for (let output = 0; output < call.classes(); output++) {
      addScore(example, output, dot(example, sketchOf(output)));
    }
    if (!call.isLearning()) continue;
    beginUpdate(example);
    for (let output = 0; output < call.classes(); output++) {
      const step = stepOf(example, output);
      openClass(output);
      if (step !== 0) add(example, sketchOf(output), step);
    }
    call.countExample();
  }
}
