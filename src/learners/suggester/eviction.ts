import type { Random } from "../../structures/random.js";
import { removeField } from "./fields.js";
import { isOutOfRows, removeItem } from "./items.js";
import { FAST_UNIT, MEDIUM_UNIT, SLOW_UNIT, type Tables } from "./layout.js";

/** The cell that makes way is the lowest of this many neighbours. */
const CELLS_COMPARED = 64;
/** A use within the last few examples counts this many times over. */
const FAST_WORTH = 2;
const MEDIUM_WORTH = 0.5;
/** A cell's use is worth this much of an item's, which serves every context. */
const CELL_WORTH = 0.4;

/** Frees bytes during one `learn`, from whatever has the fewest uses for them. */
export class Eviction {
  /** The row of the item being learned, which stays, or -1. It follows the item as others leave. */
  kept: number;
  readonly #tables: Tables;
  readonly #random: Random;
  /** The least useful item, once it has been looked for. -1 if there is none. */
  #weakest: number | undefined;

  constructor(tables: Tables, random: Random, kept: number) {
    this.kept = kept;
    this.#tables = tables;
    this.#random = random;
  }

  /** Evicts items and cells until this many bytes are free. Returns whether they are. */
  makeRoom(bytes: number): boolean {
    const { pool, cells } = this.#tables;
    while (pool.free < bytes) {
      const item = this.#weakestItem();
      const cell = this.#weakCell();
      if (item < 0 && cell < 0) return false;
      if (item < 0 || (cell >= 0 && this.#cellWorth(cell) < this.#itemWorth(item))) {
        cells.remove(cell);
      } else this.#evict(item);
    }
    return true;
  }

  /** For a name of at most `nameBytesMax`, to which even the fields give way. */
  makeRoomForItem(nameBytes: number): void {
    const tables = this.#tables;
    if (isOutOfRows(tables)) this.#evict(this.#weakestItem());
    while (!this.makeRoom(tables.items.rowBytes + nameBytes)) removeField(tables, 0);
  }

  #evict(item: number): void {
    removeItem(this.#tables, item);
    if (this.kept > item) this.kept--;
    this.#weakest = undefined;
  }

  #itemWorth(item: number): number {
    const { items } = this.#tables;
    const { slow, medium, fast, length } = items.columns;
    const uses =
      items.get(item, slow) / SLOW_UNIT +
      (MEDIUM_WORTH * items.get(item, medium)) / MEDIUM_UNIT +
      (FAST_WORTH * items.get(item, fast)) / FAST_UNIT;
    return uses / (items.rowBytes + items.get(item, length));
  }

  #cellWorth(cell: number): number {
    const { cells, cellUnit } = this.#tables;
    return (CELL_WORTH * cells.get(cell, cells.columns.count)) / (cellUnit * cells.rowBytes);
  }

  #weakestItem(): number {
    if (this.#weakest !== undefined) return this.#weakest;
    let [weakest, least] = [-1, Number.POSITIVE_INFINITY];
    for (let item = 0, count = this.#tables.items.count; item < count; item++) {
      const worth = this.#itemWorth(item);
      if (worth >= least || item === this.kept) continue;
      weakest = item;
      least = worth;
    }
    this.#weakest = weakest;
    return weakest;
  }

  /** -1 if there are no cells. */
  #weakCell(): number {
    const { cells } = this.#tables;
    const total = cells.count;
    const start = this.#random.below(total);
    let [weakest, least] = [-1, Number.POSITIVE_INFINITY];
    for (let i = 0; i < CELLS_COMPARED && i < total; i++) {
      const cell = (start + i) % total;
      const count = cells.get(cell, cells.columns.count);
      if (count >= least) continue;
      weakest = cell;
      least = count;
    }
    return weakest;
  }
}
