// Mirrors src/structures/weight-heap.ts, with its table and its order, for 16-bit slots.

import { TABLE_SALT } from "../../../src/structures/id-table";
import { PARTS } from "../../specs/sketches";
import { outputs, partAt, partLength, seed } from "../lib/call";
import { mix, reduce, salt } from "../lib/hash";

let weights: usize = 0;
let sizeCell: usize = 0;
let ids: usize = 0;
let heads: usize = 0;
let links: usize = 0;
let order: usize = 0;
let positions: usize = 0;
/** Also the number of chains. */
export let capacity: u32 = 0;
export let tableSalt: u32 = 0;

/** Points the other functions at one class's heap. */
export function openHeap(output: i32): void {
  capacity = partLength(PARTS.heapIds) / outputs();
  tableSalt = salt(seed(), TABLE_SALT);
  const before = (output * capacity) << 2;
  weights = partAt(PARTS.heapWeights) + before;
  sizeCell = partAt(PARTS.heapSize) + (output << 2);
  ids = partAt(PARTS.heapIds) + before;
  heads = partAt(PARTS.heapIndex) + before;
  links = heads + (capacity << 1);
  order = partAt(PARTS.heapOrder) + before;
  positions = order + (capacity << 1);
}

export function idAt(slot: i32): u32 {
  return load<u32>(ids + (slot << 2));
}

export function weightAt(slot: i32): f32 {
  return load<f32>(weights + (slot << 2));
}

export function weightAddress(slot: i32): usize {
  return weights + (slot << 2);
}

export function isFull(): bool {
  return load<u32>(sizeCell) === capacity;
}

export function lightest(): i32 {
  return load<u16>(order);
}

export function chainOf(id: u32): u32 {
  return reduce(mix(id ^ tableSalt), capacity);
}

/** The next slot of a chain, or this one if it ends the search. Slot -1 is read but never used. */
function follow(slot: i32, id: u32): i32 {
  const next = i32(load<u16>(links + (slot << 1))) - 1;
  return select(slot, next, i32(slot < 0) | i32(idAt(slot) === id));
}

/** The id's slot, or -1. The first steps have no branch, because none could be predicted. */
export function find(id: u32, chain: u32): i32 {
  let slot = inline.always(follow(i32(load<u16>(heads + (chain << 1))) - 1, id));
  slot = inline.always(follow(slot, id));
  slot = inline.always(follow(slot, id));
  while (i32(slot >= 0) & i32(idAt(slot) !== id)) slot = i32(load<u16>(links + (slot << 1))) - 1;
  return slot;
}

function slotAt(position: u32): i32 {
  return load<u16>(order + (position << 1));
}

/** Magnitudes order as their bits do. */
function rankOf(slot: i32): u32 {
  return load<u32>(weights + (slot << 2)) << 1;
}

function place(slot: i32, position: u32): void {
  store<u16>(order + (position << 1), slot);
  store<u16>(positions + (slot << 1), position);
}

function rise(slot: i32): void {
  const rank = rankOf(slot);
  let at: u32 = load<u16>(positions + (slot << 1));
  while (at > 0 && rankOf(slotAt((at - 1) >> 1)) > rank) {
    place(slotAt((at - 1) >> 1), at);
    at = (at - 1) >> 1;
  }
  place(slot, at);
}

function sink(slot: i32): void {
  const rank = rankOf(slot);
  const last = load<u32>(sizeCell) - 1;
  let at: u32 = load<u16>(positions + (slot << 1));
  for (let child: u32 = 2 * at + 1; child <= last; child = 2 * at + 1) {
    child += u32(rankOf(slotAt(min(child + 1, last))) < rankOf(slotAt(child)));
    if (rankOf(slotAt(child)) >= rank) break;
    place(slotAt(child), at);
    at = child;
  }
  place(slot, at);
}

/** Most changes leave the order as it is, which is found out with few branches. */
export function setWeight(slot: i32, weight: f32): void {
  store<f32>(weights + (slot << 2), weight);
  const rank = reinterpret<u32>(weight) << 1;
  const last = load<u32>(sizeCell) - 1;
  const at: u32 = load<u16>(positions + (slot << 1));
  const left: u32 = 2 * at + 1;
  const parent = slotAt((at - u32(at > 0)) >> 1);
  const first = slotAt(select(left, at, left <= last));
  const second = slotAt(select(left + 1, at, left < last));
  if (rankOf(parent) > rank) rise(slot);
  else if (min(rankOf(first), rankOf(second)) < rank) sink(slot);
}

function link(slot: i32, id: u32, chain: u32): void {
  store<u32>(ids + (slot << 2), id);
  store<u16>(links + (slot << 1), load<u16>(heads + (chain << 1)));
  store<u16>(heads + (chain << 1), slot + 1);
}

function unlink(slot: i32): void {
  let at = heads + (chainOf(idAt(slot)) << 1);
  while (i32(load<u16>(at)) !== slot + 1) at = links + ((i32(load<u16>(at)) - 1) << 1);
  store<u16>(at, load<u16>(links + (slot << 1)));
}

/** Takes in an id that is absent, in the lightest one's place when full. */
export function insert(id: u32, chain: u32, weight: f32): void {
  const full = isFull();
  const slot = full ? lightest() : load<i32>(sizeCell);
  if (full) unlink(slot);
  link(slot, id, chain);
  store<f32>(weights + (slot << 2), weight);
  if (full) {
    sink(slot);
    return;
  }
  store<u32>(sizeCell, slot + 1);
  place(slot, slot);
  rise(slot);
}
