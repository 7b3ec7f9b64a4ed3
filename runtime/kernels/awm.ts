// Mirrors src/learners/sketches/awm.ts and src/structures/active-set.ts, for a depth of 1.

import * as call from "./lib/call";
import { signed, stored } from "./lib/floats";
import { mix, mixLanes, reduce, reduceLanes, salt } from "./lib/hash";
import { insert, isFull, lightest, setWeight, weightAddress, weightAt } from "./lib/heap";
import { chains, find, idOf, tableSalt } from "./lib/id-table";
import {
  addScore,
  beginUpdate,
  cellsPerClass,
  openClass,
  sketchOf,
  stepOf,
} from "./sketches/descent";

export { areCanonical } from "./lib/examples";

// For each feature of the example: its chain in the heap's table, its cell's offset in the sketch
// with its sign in the lowest bit, and its slot in the heap.
let featureChains: usize = 0;
let places: usize = 0;
let slots: usize = 0;
let sketchSalt: u32 = 0;
let width: u32 = 0;

function hashFeatures(example: i32): void {
  const ids = call.idsOf(example);
  const bytes: usize = call.nonZerosOf(example) << 2;
  featureChains = call.workArea();
  places = featureChains + bytes + 16;
  slots = places + bytes + 16;
  const one = i32x4.splat(1);
  for (let at: usize = 0; at < bytes; at += 16) {
    const lanes = v128.load(ids + at);
    const key = inline.always(mixLanes(v128.xor(lanes, i32x4.splat(tableSalt))));
    const chain = inline.always(reduceLanes(v128.andnot(key, one), i32x4.splat(chains)));
    v128.store(featureChains + at, chain);
    const hash = inline.always(mixLanes(v128.xor(lanes, i32x4.splat(sketchSalt))));
    const column = inline.always(reduceLanes(v128.andnot(hash, one), i32x4.splat(width)));
    v128.store(places + at, v128.or(i32x4.shl(column, 2), v128.and(hash, one)));
  }
}

function findSlots(example: i32): void {
  const ids = call.idsOf(example);
  const bytes: usize = call.nonZerosOf(example) << 2;
  for (let at: usize = 0; at < bytes; at += 4) {
    store<i32>(slots + at, inline.always(find(load<u32>(ids + at), load<u32>(featureChains + at))));
  }
}

function dot(example: i32, sketch: usize): f64 {
  const values = call.valuesOf(example);
  const bytes: usize = call.nonZerosOf(example) << 2;
  let sum: f64 = 0;
  for (let at: usize = 0; at < bytes; at += 4) {
    const slot = load<i32>(slots + at);
    const place = load<u32>(places + at);
    const bits = load<u32>(select(sketch + (place & ~1), weightAddress(slot), slot < 0));
    const weight = reinterpret<f32>(bits ^ ((place << 31) & slot));
    sum += f64(weight) * f64(load<f32>(values + at));
  }
  return sum;
}

/** Hands the lightest weight of the heap back to the sketch. */
function sketchLightest(sketch: usize): void {
  const hash = mix(idOf(lightest()) ^ sketchSalt);
  const cell = sketch + (reduce(hash, width) << 2);
  const before = f64(load<f32>(cell));
  store<f32>(cell, stored(before + signed(weightAt(lightest()) - signed(before, hash), hash)));
}

function add(example: i32, sketch: usize, step: f64): void {
  const ids = call.idsOf(example);
  const values = call.valuesOf(example);
  const bytes: usize = call.nonZerosOf(example) << 2;
  for (let at: usize = 0; at < bytes; at += 4) {
    const id = load<u32>(ids + at);
    const slot = load<i32>(slots + at);
    const change = step * f64(load<f32>(values + at));
    // An earlier feature of the example may have taken the slot.
    if (i32(slot >= 0) & i32(idOf(slot) === id)) {
      inline.always(setWeight(slot, inline.always(stored(weightAt(slot) + change))));
      continue;
    }
    const place = load<u32>(places + at);
    const cell = sketch + (place & ~1);
    const before = f64(load<f32>(cell));
    const weight = signed(before, place) + change;
    if (isFull()) {
      if (abs(weight) <= abs(weightAt(lightest()))) {
        store<f32>(cell, inline.always(stored(before + signed(change, place))));
        continue;
      }
      sketchLightest(sketch);
    }
    insert(id, load<u32>(featureChains + at), stored(weight));
  }
}

export function run(): void {
  sketchSalt = salt(call.seed(), 0);
  width = cellsPerClass();
  openClass(0);
  for (let example = 0; example < call.exampleCount(); example++) {
    hashFeatures(example);
    for (let output = 0; output < call.classes(); output++) {
      if (call.classes() > 1) openClass(output);
      findSlots(example);
      addScore(example, output, dot(example, sketchOf(output)));
    }
    if (!call.isLearning()) continue;
    beginUpdate(example);
    for (let output = 0; output < call.classes(); output++) {
      const step = stepOf(example, output);
      if (step === 0) continue;
      if (call.classes() > 1) {
        openClass(output);
        findSlots(example);
      }
      add(example, sketchOf(output), step);
    }
    call.countExample();
  }
}
