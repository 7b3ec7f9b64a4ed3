// Mirrors src/structures/weight-heap.ts and slot-heap.ts, over the open table of id-table.ts.

import { partAt } from "./call";
import { add, capacity, replace, tableSize } from "./id-table";

let weights: usize = 0;
let order: usize = 0;
let positions: usize = 0;

/** To follow `openTable`, and given positions in the spec as that is. */
export function openHeap(weightsPart: usize, orderPart: usize, which: i32): void {
  weights = partAt(weightsPart) + ((which * capacity) << 2);
  order = partAt(orderPart) + ((which * capacity) << 2);
  positions = order + (capacity << 1);
}

export function weightAddress(slot: i32): usize {
  return weights + (slot << 2);
}

export function weightAt(slot: i32): f64 {
  return load<f32>(weightAddress(slot));
}

export function isFull(): bool {
  return tableSize() === capacity;
}

export function lightest(): i32 {
  return slotAt(0);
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

export function sink(slot: i32): void {
  const rank = rankOf(slot);
  const last = u32(tableSize()) - 1;
  let at: u32 = load<u16>(positions + (slot << 1));
  for (let child: u32 = 2 * at + 1; child <= last; child = 2 * at + 1) {
    child += u32(rankOf(slotAt(min(child + 1, last))) < rankOf(slotAt(child)));
    if (rankOf(slotAt(child)) >= rank) break;
    place(slotAt(child), at);
    at = child;
  }
  place(slot, at);
}

/** Takes in the slot that the table has just added, once its weight is stored. */
export function push(slot: i32): void {
  place(slot, slot);
  rise(slot);
}

/** Most changes leave the order as it is, which is found out with few branches. */
export function setWeight(slot: i32, weight: f32): void {
  store<f32>(weights + (slot << 2), weight);
  const rank = reinterpret<u32>(weight) << 1;
  const last = u32(tableSize()) - 1;
  const at: u32 = load<u16>(positions + (slot << 1));
  const left: u32 = 2 * at + 1;
  const parent = slotAt((at - u32(at > 0)) >> 1);
  const first = slotAt(select(left, at, left <= last));
  const second = slotAt(select(left + 1, at, left < last));
  if (rankOf(parent) > rank) rise(slot);
  else if (min(rankOf(first), rankOf(second)) < rank) sink(slot);
}

/** Takes in an id that is absent, in the lightest one's place when full. */
export function insert(id: u32, chain: u32, weight: f32): void {
  const full = isFull();
  const slot = full ? lightest() : add(id, chain);
  if (full) replace(slot, id, chain);
  store<f32>(weightAddress(slot), weight);
  if (full) sink(slot);
  else push(slot);
}
