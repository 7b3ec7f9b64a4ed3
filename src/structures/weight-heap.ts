import { type Part, part } from "../memory/layout.js";
import type { Store } from "../memory/store.js";
import { IdTable, idTableParts } from "./id-table.js";
import { saturate } from "./math.js";
import { SlotHeap, slotHeapParts } from "./slot-heap.js";

/** 16 bytes an entry, or 24 beyond 65,535 entries. Adds up to a multiple of 4 bytes. */
export function weightHeapParts(name: string, capacity: number, spareBytes = 0): Part[] {
  return [
    part(`${name}Weights`, Float32Array, capacity),
    ...idTableParts(name, capacity, spareBytes),
    ...slotHeapParts(name, capacity),
  ];
}

/** Exact weights for a fixed number of features, with the lightest of them always at hand. */
export class WeightHeap {
  readonly table: IdTable;
  /** By slot. After writing to many at once, call `reorder`. */
  readonly weights: Float32Array;
  private readonly heap: SlotHeap;

  constructor(store: Store, name: string) {
    this.table = new IdTable(store, name);
    this.weights = store.parts[`${name}Weights`] as Float32Array;
    this.heap = new SlotHeap(store, name, this.weights);
  }

  isFull(): boolean {
    return this.table.size() === this.table.capacity;
  }

  /** The slot of least magnitude, in a heap that is not empty. */
  lightest(): number {
    return this.heap.root();
  }

  /** 0 for an id that is not held. */
  weightOf(id: number): number {
    const slot = this.table.find(id);
    return slot < 0 ? 0 : this.weights[slot];
  }

  set(slot: number, weight: number): void {
    this.weights[slot] = saturate(weight);
    this.heap.update(slot, this.table.size());
  }

  /** Takes in an id that is absent, in the lightest one's place when full. Returns its slot. */
  insert(id: number, weight: number): number {
    if (this.isFull()) {
      const slot = this.lightest();
      this.table.replace(slot, id);
      this.set(slot, weight);
      return slot;
    }
    const slot = this.table.add(id);
    this.weights[slot] = saturate(weight);
    this.heap.push(slot);
    return slot;
  }

  /** Whether there is room, or the weight is heavier than the lightest. */
  admits(weight: number): boolean {
    return !this.isFull() || Math.abs(weight) > Math.abs(this.weights[this.lightest()]);
  }

  /** Inserts an id that is absent if the heap `admits` it. Returns its slot, or -1. */
  offer(id: number, weight: number): number {
    return this.admits(weight) ? this.insert(id, weight) : -1;
  }

  /** Sets an id's weight if it is held, and otherwise offers it. Returns what `offer` does, or -1. */
  put(id: number, weight: number): number {
    const slot = this.table.find(id);
    if (slot < 0) return this.offer(id, weight);
    this.set(slot, weight);
    return -1;
  }

  /** Returns the slot that moved into the freed one: the caller's own data must follow it. */
  remove(slot: number): number {
    const last = this.table.remove(slot);
    this.heap.remove(slot, last);
    this.weights[slot] = this.weights[last];
    return last;
  }

  reorder(): void {
    this.heap.rebuild(this.table.size());
  }

  each(scale: number, visit: (id: number, weight: number) => void): void {
    for (let slot = 0; slot < this.table.size(); slot++)
      visit(this.table.ids[slot], scale * this.weights[slot]);
  }

  isConsistent(): boolean {
    return this.table.isConsistent() && this.heap.isConsistent(this.table.size());
  }
}
