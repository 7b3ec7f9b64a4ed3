import { type Part, part } from "../memory/layout.js";
import type { Store } from "../memory/store.js";
import { type SlotArray, slotType } from "./id-table.js";

/** Adds up to a multiple of 4 bytes. */
export function slotHeapParts(name: string, capacity: number): Part[] {
  return [part(`${name}Order`, slotType(capacity), 2 * capacity)];
}

/**
 * A binary min-heap over the slots 0 to `size - 1` of an `IdTable`, ordered by the magnitude of
 * `keys[slot]`. The table knows the size, so the calls that need it take it.
 */
export class SlotHeap {
  /** The slot at each position, then the position of each slot. */
  private readonly order: SlotArray;
  private readonly capacity: number;
  private readonly keys: Float32Array;

  constructor(store: Store, name: string, keys: Float32Array) {
    this.order = store.parts[`${name}Order`] as SlotArray;
    this.capacity = this.order.length / 2;
    this.keys = keys;
  }

  root(): number {
    return this.order[0];
  }

  /** Takes in the slot that the table has just added, once its key is set. */
  push(slot: number): void {
    this.put(slot, slot);
    this.update(slot, slot + 1);
  }

  /** Restores the order after a slot's key changed. */
  update(slot: number, size: number): void {
    const order = this.order;
    const keys = this.keys;
    const rank = Math.abs(keys[slot]);
    let at = order[this.capacity + slot];
    while (at > 0 && Math.abs(keys[order[(at - 1) >> 1]]) > rank) {
      this.put(order[(at - 1) >> 1], at);
      at = (at - 1) >> 1;
    }
    for (let child = 2 * at + 1; child < size; child = 2 * at + 1) {
      let childRank = Math.abs(keys[order[child]]);
      if (child + 1 < size) {
        const siblingRank = Math.abs(keys[order[child + 1]]);
        if (siblingRank < childRank) {
          childRank = siblingRank;
          child++;
        }
      }
      if (childRank >= rank) break;
      this.put(order[child], at);
      at = child;
    }
    this.put(slot, at);
  }

  /** Mirrors `IdTable.remove`. Call it before the data of the last slot, `last`, is moved. */
  remove(slot: number, last: number): void {
    const filler = this.order[last];
    if (filler !== slot) {
      this.put(filler, this.order[this.capacity + slot]);
      this.update(filler, last);
    }
    if (slot !== last) this.put(slot, this.order[this.capacity + last]);
  }

  /** Orders the heap anew, after many keys changed at once. */
  rebuild(size: number): void {
    for (let slot = 0; slot < size; slot++) this.push(slot);
  }

  /** Whether the positions are a permutation of the slots and no child outranks its parent. */
  isConsistent(size: number): boolean {
    for (let at = 0; at < size; at++) {
      const slot = this.order[at];
      if (slot >= size || this.order[this.capacity + slot] !== at) return false;
      const parent = this.order[Math.max(0, at - 1) >> 1];
      if (Math.abs(this.keys[slot]) < Math.abs(this.keys[parent])) return false;
    }
    return true;
  }

  private put(slot: number, at: number): void {
    this.order[at] = slot;
    this.order[this.capacity + slot] = at;
  }
}
