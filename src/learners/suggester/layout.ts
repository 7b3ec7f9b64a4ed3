// The suggester: counts of which item followed which clue, weighed by a small softmax.
//
// It joins three known ideas: counts that fade each time their context recurs (Davison and Hirsh,
// "Predicting sequences of user actions", 1998), evidence as a smoothed ratio to an item's overall
// share, as in naive Bayes, and weights for such predictions that are learned online.
//
//   item   A name that can be suggested, with a slow, a medium and a fast count of its uses.
//   clue   One value of one field of a context: a category, a word, or a bin of a number.
//   cell   How often an item followed a clue. It knows the clue by a short hash, its key.
//   run    The cells of one key. They lie together, the latest first.
//   field  Has the weights that all its clues share. A numeric one also has a scale.
//
// An item's score is a weighted sum of terms (scores.ts), and its probability the softmax of the
// scores, among which is one for "an item that is not held". Learning takes one gradient step on
// the log loss, and then counts the example (update.ts). All tables share one pool of bytes, in
// which whatever has the lowest count for its bytes makes way (eviction.ts).

import { type Declaration, type Part, part } from "../../memory/layout.js";
import { bytesOf } from "../../memory/sizing.js";
import type { Store } from "../../memory/store.js";
import {
  BitPool,
  type BitTable,
  COLUMN_BITS_MAX,
  type RowShape,
  rowShape,
} from "../../structures/bit-tables.js";
import { salt } from "../../structures/hash.js";
import { clamp } from "../../structures/math.js";

/** The weights that belong to no field, by their places. */
export const SLOW = 0;
export const MEDIUM = 1;
export const FAST = 2;
export const NOVELTY = 3;
const FIRST_WEIGHTS = [0.3, 0.15, 0.1, -0.7];
export const WEIGHT_MAX = 16;

/** What one use adds to each of an item's counts. */
export const SLOW_UNIT = 16;
export const MEDIUM_UNIT = 4;
export const FAST_UNIT = 64;

const TABLES = 5;
const POOL_BYTES_MIN = 128;
export const TAG_BITS = 16;
const SCALE_SHAPE = /* @__PURE__ */ rowShape({ tag: TAG_BITS });
/** A scale's tag is followed by two 32-bit floats. */
export const CENTRE_OFFSET = 2;
export const SPREAD_OFFSET = 6;
const SCALE_BYTES = 10;

type CellColumn = "key" | "item" | "count";

export interface Tables {
  pool: BitPool;
  /** Sorted by key. */
  cells: BitTable<CellColumn>;
  /** Sorted by tag, a hash of the field's name, as `scales` is. */
  fields: BitTable<"tag" | "share" | "lift" | "latest" | "same">;
  scales: BitTable<"tag">;
  /** In the order of their arrival. A cell knows its item by its row. */
  items: BitTable<"slow" | "medium" | "fast" | "length">;
  /** The items' names end to end, a byte a row. */
  names: BitTable<never>;
  weights: Float32Array;
  /** What one use adds to a cell's count. */
  cellUnit: number;
  keySalt: number;
}

function partsFor(bytes: number): Part[] {
  const counters = [
    part("weights", Float32Array, FIRST_WEIGHTS.length),
    part("sizes", bytes <= 0xffff ? Uint16Array : Uint32Array, TABLES),
  ];
  return [
    ...counters,
    part("pool", Uint8Array, Math.max(POOL_BYTES_MIN, bytes - bytesOf(counters))),
  ];
}

export const suggesterDeclaration = {
  name: "suggester",
  code: 31,
  format: 2,
  options: [],
  layout: ({ bytes }) => partsFor(bytes),
} as const satisfies Declaration;

/** A cell's bytes, and its count's bits and unit, for pools of up to 2 to the `sizeBits` bytes. */
const CELL_FORMS = [
  { sizeBits: 11, bytes: 3, countBits: 6, unit: 4 },
  { sizeBits: 13, bytes: 4, countBits: 8, unit: 8 },
  { sizeBits: 15, bytes: 5, countBits: 10, unit: 16 },
  { sizeBits: 19, bytes: 6, countBits: 10, unit: 16 },
  { sizeBits: 32, bytes: 7, countBits: 10, unit: 16 },
];
/** Cells can name an item for every 2 to this many bytes of the pool. */
const ITEM_SIZE_BITS = 4;
const ITEM_BITS_MAX = 21;

function cellFormOf(sizeBits: number): { shape: RowShape<CellColumn>; unit: number } {
  const [{ bytes, countBits, unit }] = CELL_FORMS.filter((form) => sizeBits <= form.sizeBits);
  const item = Math.min(sizeBits - ITEM_SIZE_BITS, ITEM_BITS_MAX);
  const key = Math.min(8 * bytes - item - countBits, COLUMN_BITS_MAX);
  return { shape: rowShape({ key, item, count: countBits }), unit };
}

export function openTables({ parts, seed }: Store): Tables {
  const pool = new BitPool(parts.pool as Uint8Array, parts.sizes as Uint32Array);
  const sizeBits = 32 - Math.clz32(pool.bytes.length - 1);
  const cell = cellFormOf(sizeBits);
  const length = Math.min(sizeBits, COLUMN_BITS_MAX);
  // Up to 2 KiB, these widths make an item five bytes.
  const slow = clamp(sizeBits + 2, 13, 20);
  return {
    pool,
    cells: pool.table(cell.shape),
    fields: pool.table(rowShape({ tag: TAG_BITS, share: 16, lift: 16, latest: 16, same: 16 })),
    scales: pool.table({ ...SCALE_SHAPE, bytes: SCALE_BYTES }),
    items: pool.table(rowShape({ slow, medium: 8, fast: 8, length })),
    names: pool.table({ bytes: 1, columns: {} }),
    weights: parts.weights as Float32Array,
    cellUnit: cell.unit,
    keySalt: salt(seed, -1),
  };
}

export function initialise(store: Store): void {
  store.parts.weights.set(FIRST_WEIGHTS);
}
