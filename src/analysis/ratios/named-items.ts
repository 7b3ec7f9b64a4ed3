import type { NameListener } from "../../features/origins.js";
import type { Store } from "../../memory/store.js";
import { requireTopCount } from "../../models/model.js";
import { areNamesConsistent, NamePool } from "../../structures/name-pool.js";
import type { WeightHeap } from "../../structures/weight-heap.js";

export interface Item {
  id: number;
  /** Absent for a number, and when heavier items have taken the room for names. */
  name?: string;
}

/** The items of a heap, with the names of the heaviest. */
export class NamedItems implements NameListener {
  private readonly heap: WeightHeap;
  private readonly pool: NamePool | undefined;
  private readonly magnitudeOf = (id: number): number => Math.abs(this.heap.weightOf(id));

  constructor(store: Store, heap: WeightHeap) {
    const bytes = store.parts.itemNames as Uint8Array;
    this.heap = heap;
    this.pool = bytes.length > 0 ? new NamePool(bytes) : undefined;
  }

  wants(id: number): boolean {
    return this.pool?.wants(id, this.magnitudeOf(id)) ?? false;
  }

  hear(id: number, name: string): void {
    this.pool?.offer(id, name, this.magnitudeOf);
  }

  /** The items that `describe` gives a result for, highest `rankOf` first. */
  top<Found>(
    count: number,
    describe: (id: number, weight: number) => Found | undefined,
    rankOf: (found: Found) => number,
  ): (Item & Found)[] {
    requireTopCount(count, "items");
    const all: { id: number; found: Found }[] = [];
    this.heap.each(1, (id, weight) => {
      const found = describe(id, weight);
      if (found) all.push({ id, found });
    });
    all.sort((a, b) => rankOf(b.found) - rankOf(a.found) || a.id - b.id);
    return all.slice(0, count).map(({ id, found }) => {
      const name = this.pool?.get(id);
      return name === undefined ? { id, ...found } : { id, name, ...found };
    });
  }

  isConsistent(): boolean {
    return this.heap.isConsistent() && (!this.pool || areNamesConsistent(this.pool.bytes));
  }
}
