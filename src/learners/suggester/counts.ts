import type { BitColumn, BitTable } from "../../structures/bit-tables.js";
import type { Random } from "../../structures/random.js";
import { endOfRun } from "./context.js";
import { FAST_UNIT, MEDIUM_UNIT, SLOW_UNIT, type Tables } from "./layout.js";

/** What is left of a count each time that it fades. Eleven fadings halve it. */
const FADED = 15 / 16;
/** The fast count keeps this part of itself at every example. */
const FAST_KEPT = 0.7;
/** The medium count fades once in this many examples. */
const MEDIUM_PERIOD = 3;
/** Slow counts and cells fade once in as many examples as the pool has of these bytes. */
const BYTES_PER_SLOW_EXAMPLE = 48;
const BYTES_PER_CELL_EXAMPLE = 12;
/** A run remembers about this many uses, or this many for each of its cells if that is more. */
const RUN_MEMORY = 32;
const RUN_MEMORY_PER_CELL = 8;
/** The fractions of its multiples are spread evenly, so one draw can round many counts. */
const GOLDEN_FRACTION = 0.6180339887498949;

interface Fading {
  start: number;
  end: number;
  kept: number;
  /** No count falls below this. */
  least: number;
}

/** Rounds at random, so that a count of a few bits fades at the right pace on average. */
function fade(table: BitTable, column: BitColumn, fading: Fading, random: Random): void {
  const { start, end, kept, least } = fading;
  let draw = random.uniform();
  for (let row = start; row < end; row++) {
    const count = table.get(row, column);
    if (count > least) table.set(row, column, Math.max(least, Math.floor(count * kept + draw)));
    draw += GOLDEN_FRACTION;
    if (draw >= 1) draw--;
  }
}

function fadeAll(table: BitTable, column: BitColumn, kept: number, least: number, random: Random) {
  fade(table, column, { start: 0, end: table.count, kept, least }, random);
}

/** Lets one example's time pass. A larger pool has a longer memory. */
export function passTime({ pool, cells, items }: Tables, examples: number, random: Random): void {
  const isDue = (bytesPerExample: number): boolean =>
    examples % Math.ceil(pool.capacity / bytesPerExample) === 0;
  fadeAll(items, items.columns.fast, FAST_KEPT, 0, random);
  if (examples % MEDIUM_PERIOD === 0) fadeAll(items, items.columns.medium, FADED, 0, random);
  if (isDue(BYTES_PER_SLOW_EXAMPLE)) fadeAll(items, items.columns.slow, FADED, 1, random);
  if (isDue(BYTES_PER_CELL_EXAMPLE)) fadeAll(cells, cells.columns.count, FADED, 1, random);
}

export function countItem({ items }: Tables, item: number, random: Random): void {
  const { slow, medium, fast } = items.columns;
  const add = (column: BitColumn, unit: number): void =>
    items.set(item, column, Math.min(column.max, items.get(item, column) + unit));
  if (items.get(item, slow) + SLOW_UNIT > slow.max) fadeAll(items, slow, FADED, 1, random);
  add(slow, SLOW_UNIT);
  add(medium, MEDIUM_UNIT);
  add(fast, FAST_UNIT);
}

function writeCell({ cells }: Tables, cell: number, key: number, item: number, count: number) {
  cells.set(cell, cells.columns.key, key);
  cells.set(cell, cells.columns.item, item);
  cells.set(cell, cells.columns.count, count);
}

/** Fades a key's run, and counts the item in it. Returns false if the item has no cell there. */
export function countInRun(tables: Tables, key: number, item: number, random: Random): boolean {
  const { cells, cellUnit } = tables;
  const { count } = cells.columns;
  const start = cells.search(cells.columns.key, key);
  const end = endOfRun(tables, start, key);
  let cell = start;
  while (cell < end && cells.get(cell, cells.columns.item) !== item) cell++;
  let kept = 1 - 1 / Math.max(RUN_MEMORY, RUN_MEMORY_PER_CELL * (end - start));
  // A count that would overflow takes the whole run down with it, so that their shares hold.
  if (cell < end) kept = Math.min(kept, (count.max - cellUnit) / cells.get(cell, count));
  fade(cells, count, { start, end, kept, least: 1 }, random);
  if (cell === end) return false;
  const counted = Math.min(count.max, cells.get(cell, count) + cellUnit);
  cells.copy(start + 1, start, cell - start);
  writeCell(tables, start, key, item, counted);
  return true;
}

/** There must be room. */
export function addCell(tables: Tables, key: number, item: number): void {
  const { cells } = tables;
  const start = cells.search(cells.columns.key, key);
  cells.insert(start);
  writeCell(tables, start, key, item, tables.cellUnit);
}
