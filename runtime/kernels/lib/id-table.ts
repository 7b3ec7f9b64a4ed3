// Mirrors src/structures/id-table.ts, for one table at a time, with 16-bit slots.

import { TABLE_SALT } from "../../../src/structures/id-table";
import { partAt, partLength, seed } from "./call";
import { mix, mixLanes, reduce, reduceLanes, salt } from "./hash";

let sizeCell: usize = 0;
let tableIds: usize = 0;
let heads: usize = 0;
let links: usize = 0;
export let chains: u32 = 0;
export let tableSalt: u32 = 0;
export let capacity: i32 = 0;

/** Opens one of the `tables` that share three parts, given by their positions in the spec. */
export function openTable(size: usize, ids: usize, index: usize, which: i32, tables: i32): void {
  capacity = partLength(ids) / tables;
  chains = partLength(index) / tables - capacity;
  sizeCell = partAt(size) + (which << 2);
  tableIds = partAt(ids) + ((which * capacity) << 2);
  heads = partAt(index) + ((which * (chains + capacity)) << 1);
  links = heads + (chains << 1);
  tableSalt = salt(seed(), TABLE_SALT);
}

export function tableSize(): i32 {
  return load<i32>(sizeCell);
}

export function idOf(slot: i32): u32 {
  return load<u32>(tableIds + (slot << 2));
}

export function chainOf(id: u32): u32 {
  return reduce(mix(id ^ tableSalt), chains);
}

/** The next slot of a chain, or this one if it ends the search. Slot -1 is read but never used. */
function follow(slot: i32, id: u32): i32 {
  const next = i32(load<u16>(links + (slot << 1))) - 1;
  return select(slot, next, i32(slot < 0) | i32(idOf(slot) === id));
}

/** The id's slot, or -1. The first steps have no branch, because none could be predicted. */
export function find(id: u32, chain: u32): i32 {
  let slot = inline.always(follow(i32(load<u16>(heads + (chain << 1))) - 1, id));
  slot = inline.always(follow(slot, id));
  slot = inline.always(follow(slot, id));
  while (i32(slot >= 0) & i32(idOf(slot) !== id)) slot = i32(load<u16>(links + (slot << 1))) - 1;
  return slot;
}

/**
 * Writes the slot of each of `count` ids, or -1, to `slots`, which needs 16 bytes to spare. All
 * chains are followed together, a link at a time, so that no branch depends on an id. `waiting` is
 * room for `count + 1` words.
 */
export function findAll(ids: usize, count: i32, slots: usize, waiting: usize): void {
  const end = usize(count) << 2;
  const salts = i32x4.splat(tableSalt);
  const sizes = i32x4.splat(chains);
  for (let at: usize = 0; at < end; at += 16) {
    const hashes = mixLanes(v128.xor(v128.load(ids + at), salts));
    v128.store(slots + at, reduceLanes(i32x4.shl(i32x4.shr_u(hashes, 1), 1), sizes));
  }
  const firstLinks = heads;
  const nextLinks = links;
  const heldIds = tableIds;
  let last = waiting;
  for (let at: usize = 0; at < end; at += 4) {
    const link = i32(load<u16>(firstLinks + (load<u32>(slots + at) << 1)));
    store<i32>(slots + at, link - 1);
    store<u32>(last, at);
    last += usize(link !== 0) << 2;
  }
  while (last > waiting) {
    const stop = last;
    last = waiting;
    for (let item = waiting; item < stop; item += 4) {
      const at = load<u32>(item);
      const slot = load<i32>(slots + at);
      const next = i32(load<u16>(nextLinks + (slot << 1)));
      const differs = -i32(load<u32>(heldIds + (slot << 2)) !== load<u32>(ids + at));
      store<i32>(slots + at, slot + ((next - 1 - slot) & differs));
      store<u32>(last, at);
      last += usize((next & differs) !== 0) << 2;
    }
  }
}

function link(slot: i32, id: u32, chain: u32): void {
  const head = heads + (chain << 1);
  store<u32>(tableIds + (slot << 2), id);
  store<u16>(links + (slot << 1), load<u16>(head));
  store<u16>(head, slot + 1);
}

export function add(id: u32, chain: u32): i32 {
  const slot = tableSize();
  store<i32>(sizeCell, slot + 1);
  link(slot, id, chain);
  return slot;
}

export function replace(slot: i32, id: u32, chain: u32): void {
  let at = heads + (chainOf(idOf(slot)) << 1);
  while (i32(load<u16>(at)) !== slot + 1) at = links + ((i32(load<u16>(at)) - 1) << 1);
  store<u16>(at, load<u16>(links + (slot << 1)));
  link(slot, id, chain);
}
