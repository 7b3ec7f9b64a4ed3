import { type LayoutRequest, type Part, part } from "../../memory/layout.js";
import type { Store } from "../../memory/store.js";
import { type ColumnRecords, openColumns } from "../../structures/columns.js";
import { salt } from "../../structures/hash.js";
import { requireLossOfTask } from "../loss-option.js";

/** Entries in a bucket: one SIMD compare finds a key. */
export const WAYS = 4;
const BUCKET_BYTES = 6 * WAYS;
const TAIL_BYTES_MIN = 64;

/** A table cell is a signed weight in its high 12 bits and a level of summed squares in its low 4. */
export const TABLE_STEPS_PER_UNIT = 64;
export const TABLE_STEPS_MAX = 2047;
export const LEVEL_BITS = 4;
export const LEVEL_MAX = (1 << LEVEL_BITS) - 1;
/** A tail cell is a signed weight in 8 bits, each step worth this many of the table's. */
export const TAIL_STEP = 4;
export const TAIL_STEPS_MAX = 127;

/** Cells of `state`. */
export const TAIL_SQUARES = 0;
export const MEAN_LENGTH = 1;
export const MEAN_SQUARES = 2;
export const FORGETTING_CURSOR = 3;

/** An output has two intercepts, a bias and a weight on length, each with its summed squares. */
export const INTERCEPT_CELLS = 4;
export const LENGTH_INTERCEPT = 2;

/** The larger a model, the more of the weights that matter its table can hold. */
function tableShare(bytes: number): number {
  let tenths = 3;
  for (let size = 3000; size < bytes && tenths < 8; size *= 2) tenths++;
  return tenths / 10;
}

export function packedLayout(request: LayoutRequest): Part[] {
  requireLossOfTask(request);
  const { bytes, outputs } = request;
  const free = bytes - 36 - 4 * INTERCEPT_CELLS * outputs;
  const tableBytes = Math.min(free * tableShare(free), free - TAIL_BYTES_MIN);
  const buckets = outputs * Math.max(1, Math.floor(tableBytes / BUCKET_BYTES / outputs));
  return [
    part("state", Float64Array, 4),
    part("intercepts", Float32Array, INTERCEPT_CELLS * outputs),
    part("tableKeys", Int32Array, WAYS * buckets),
    part("tableWeights", Int16Array, WAYS * buckets),
    part("columnCounts", Uint16Array, 2),
    part("tail", Int8Array, Math.max(TAIL_BYTES_MIN, free - BUCKET_BYTES * buckets)),
  ];
}

/** What the features of one example share while one output's weights move. */
export interface Step {
  /** Table steps for a gradient of 1 at level 0, in `RATE_PARTS`. */
  tableRate: number;
  /** Tail steps for a gradient of 1, in whole `RATE_PARTS`. */
  tailRate: number;
  /** Random bits, new for each example and output. */
  noise: number;
  /** Collects the squared gradients that go to the tail, in `SQUARE_PARTS`. */
  tailSquares: number;
}

/** Views on a packed model, and what follows from its header. */
export interface Packed {
  store: Store;
  state: Float64Array;
  intercepts: Float32Array;
  keys: Int32Array;
  cells: Int16Array;
  /** Lends its first bytes to `columns`. */
  tail: Int8Array;
  columns: ColumnRecords;
  /** For each output. */
  buckets: number;
  keySalt: number;
  step: Step;
}

export function openPacked(store: Store): Packed {
  const parts = store.parts;
  return {
    store,
    state: parts.state as Float64Array,
    intercepts: parts.intercepts as Float32Array,
    keys: parts.tableKeys as Int32Array,
    cells: parts.tableWeights as Int16Array,
    tail: parts.tail as Int8Array,
    columns: openColumns(parts.tail as Int8Array, parts.columnCounts as Uint16Array),
    buckets: (parts.tableKeys.length / WAYS / store.outputs) | 0,
    keySalt: salt(store.seed, 0),
    step: { tableRate: 0, tailRate: 0, noise: 0, tailSquares: 0 },
  };
}
