import { decodeText } from "../../structures/utf8.js";
import type { Tables } from "./layout.js";

/** The bytes of the longest name that fits, were everything else to make way. */
export function nameBytesMax({ pool, items }: Tables): number {
  return Math.min(pool.capacity - items.rowBytes, items.columns.length.max);
}

/** Whether the cells have no number left for another item. */
export function isOutOfRows({ cells, items }: Tables): boolean {
  return items.count > cells.columns.item.max;
}

/** The row of the item with this encoded name, or -1. */
export function findItem({ pool, items, names }: Tables, name: readonly number[]): number {
  const { bytes } = pool;
  const lengths = items.columns.length;
  for (let item = 0, count = items.count, at = names.at(0); item < count; item++) {
    const length = items.get(item, lengths);
    if (length === name.length) {
      let same = 0;
      while (same < length && bytes[at + same] === name[same]) same++;
      if (same === length) return item;
    }
    at += length;
  }
  return -1;
}

/** Gives a function from an item's row to its name, valid until the tables change. */
export function nameReader({ pool, items, names }: Tables): (item: number) => string {
  const starts = [names.at(0)];
  return (item) => {
    for (let row = starts.length - 1; row <= item; row++) {
      starts.push(starts[row] + items.get(row, items.columns.length));
    }
    return decodeText(pool.bytes, starts[item], starts[item + 1]);
  };
}

/** Returns its row. There must be room. */
export function appendItem({ pool, items, names }: Tables, name: readonly number[]): number {
  const item = items.count;
  items.insert(item);
  items.set(item, items.columns.length, name.length);
  names.insert(names.count, name.length);
  pool.bytes.set(name, names.at(names.count - name.length));
  return item;
}

/** Removes an item with its name and its cells. Later items move up a row. */
export function removeItem({ cells, items, names }: Tables, item: number): void {
  let nameStart = 0;
  for (let row = 0; row < item; row++) nameStart += items.get(row, items.columns.length);
  names.remove(nameStart, items.get(item, items.columns.length));
  items.remove(item);

  const count = cells.count;
  let kept = 0;
  let stretch = 0;
  for (let cell = 0; cell <= count; cell++) {
    const other = cell < count ? cells.get(cell, cells.columns.item) : item;
    if (other > item) cells.set(cell, cells.columns.item, other - 1);
    if (other !== item) continue;
    cells.copy(kept, stretch, cell - stretch);
    kept += cell - stretch;
    stretch = cell + 1;
  }
  cells.remove(kept, count - kept);
}
