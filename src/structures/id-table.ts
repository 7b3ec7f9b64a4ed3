import { type Part, part } from "../memory/layout.js";
import type { Store } from "../memory/store.js";
import { mix, reduce, salt } from "./hash.js";

/** Which of a seed's salts the tables take. */
export const TABLE_SALT = -2;

export type SlotArray = Uint16Array | Uint32Array;

/** The narrowest array that can name `capacity` slots and "none". */
export function slotType(capacity: number): typeof Uint16Array | typeof Uint32Array {
  return capacity < 65536 ? Uint16Array : Uint32Array;
}

/**
 * The parts of a table. They start with 4-byte types and add up to a multiple of 4 bytes.
 * `spareBytes`, a multiple of 4, buy more and so shorter chains.
 */
export function idTableParts(name: string, capacity: number, spareBytes = 0): Part[] {
  const type = slotType(capacity);
  return [
    part(`${name}Size`, Uint32Array, 1),
    part(`${name}Ids`, Uint32Array, capacity),
    part(`${name}Index`, type, 2 * capacity + spareBytes / type.BYTES_PER_ELEMENT),
  ];
}

/**
 * Gives each of up to `capacity` feature ids a slot from 0 to `size - 1`, by chained hashing.
 * What a method keeps per feature goes in arrays of its own, indexed by slot.
 */
export class IdTable {
  readonly capacity: number;
  readonly ids: Uint32Array;
  private readonly sizeCell: Uint32Array;
  /** Chain heads, then each slot's link to the next. Both hold a slot plus one, or 0 for none. */
  private readonly links: SlotArray;
  private readonly heads: number;
  private readonly salt: number;

  constructor(store: Store, name: string) {
    this.sizeCell = store.parts[`${name}Size`] as Uint32Array;
    this.ids = store.parts[`${name}Ids`] as Uint32Array;
    this.links = store.parts[`${name}Index`] as SlotArray;
    this.capacity = this.ids.length;
    this.heads = this.links.length - this.capacity;
    this.salt = salt(store.seed, TABLE_SALT);
  }

  size(): number {
    return this.sizeCell[0];
  }

  /** The id's slot, or -1. */
  find(id: number): number {
    let slot = this.links[this.headOf(id)] - 1;
    while (slot >= 0 && this.ids[slot] !== id) slot = this.links[this.heads + slot] - 1;
    return slot;
  }

  /** Adds an id that is absent to a table that has room, and returns its slot. */
  add(id: number): number {
    const slot = this.sizeCell[0]++;
    this.link(slot, id);
    return slot;
  }

  /** Hands a slot to an id that is absent. */
  replace(slot: number, id: number): void {
    this.unlink(slot);
    this.link(slot, id);
  }

  /** Frees a slot by moving the last one into it. Returns that last slot, whose data must follow. */
  remove(slot: number): number {
    const last = --this.sizeCell[0];
    this.unlink(last);
    if (slot !== last) this.replace(slot, this.ids[last]);
    return last;
  }

  /** Makes the index anew from the ids. */
  reindex(): void {
    for (let i = 0; i < this.links.length; i++) this.links[i] = 0;
    for (let slot = 0; slot < this.size(); slot++) this.link(slot, this.ids[slot]);
  }

  /** Whether every slot in use is on the right chain, once, so that no search can run forever. */
  isConsistent(): boolean {
    const size = this.size();
    if (size > this.capacity) return false;
    let reached = 0;
    for (let head = 0; head < this.heads; head++) {
      for (let link = this.links[head]; link > 0; link = this.links[this.heads + link - 1]) {
        if (link > size || ++reached > size || this.headOf(this.ids[link - 1]) !== head)
          return false;
      }
    }
    return reached === size;
  }

  private headOf(id: number): number {
    return reduce(mix(id ^ this.salt), this.heads);
  }

  private link(slot: number, id: number): void {
    const head = this.headOf(id);
    this.ids[slot] = id;
    this.links[this.heads + slot] = this.links[head];
    this.links[head] = slot + 1;
  }

  private unlink(slot: number): void {
    let at = this.headOf(this.ids[slot]);
    while (this.links[at] !== slot + 1) at = this.heads + this.links[at] - 1;
    this.links[at] = this.links[this.heads + slot];
  }
}
