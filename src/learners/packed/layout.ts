import { type LayoutRequest, type Part, part, REGRESSION } from "../../memory/layout.js";
import type { Store } from "../../memory/store.js";
import { type ColumnRecords, openColumns } from "../../structures/columns.js";
import { salt } from "../../structures/hash.js";
import { requireLossOfTask } from "../loss-option.js";

/** Entries in a bucket: one SIMD compare finds a key. */
export const WAYS = 4;
export const BUCKET_BYTES = 6 * WAYS;
export const TAIL_BYTES_MIN = 64;
export const COLUMN_COUNTS = 2;

/** A table cell is a signed weight in its high 12 bits and a level of summed squares in its low 4. */
export const TABLE_STEPS_PER_UNIT = 64;
export const TABLE_STEPS_MAX = 2047;
export const LEVEL_BITS = 4;
export const LEVEL_MAX = (1 << LEVEL_BITS) - 1;
/** A tail cell is a signed weight in 8 bits, each step worth this many of the table's. */
export const TAIL_STEP = 4;
export const TAIL_STEPS_MAX = 127;

/** Cells of `state`, which are floats. */
export const TAIL_SQUARES = 0;
export const MEAN_LENGTH = 1;
/** A regressor has the first of these, and a classifier the second. */
export const MEAN_SQUARES = 2;
export const GAIN = 2;
export const TYPICAL_WEIGHT = 3;
/** 0 in a model that began in format 1, whose weights are for columns as they were read then. */
export const TRUSTS_QUANTITIES = 4;
/** With its two further cells. */
export const PACE = 5;
export const STATE_CELLS = 8;

/** An output has two intercepts, a bias and a weight on length, each with its summed squares. */
export const INTERCEPT_CELLS = 4;
export const LENGTH_INTERCEPT = 2;

/** The table's share of the bytes grows by a tenth at this size, and at each doubling of it. */
export const DOUBLING_BYTES = 3000;
export const TABLE_TENTHS_MIN = 3;
export const TABLE_TENTHS_MAX = 8;

/** The larger a model, the more of the weights that matter its table can hold. */
function tableShare(bytes: number): number {
  let tenths = TABLE_TENTHS_MIN;
  for (let size = DOUBLING_BYTES; size < bytes && tenths < TABLE_TENTHS_MAX; size *= 2) tenths++;
  return tenths / 10;
}

export function packedLayout(request: LayoutRequest): Part[] {
  requireLossOfTask(request);
  const { bytes, outputs } = request;
  const free = bytes - 4 * (STATE_CELLS + INTERCEPT_CELLS * outputs) - 2 * COLUMN_COUNTS;
  const tableBytes = Math.min(free * tableShare(free), free - TAIL_BYTES_MIN);
  const buckets = outputs * Math.max(1, Math.floor(tableBytes / BUCKET_BYTES / outputs));
  return [
    part("state", Uint32Array, STATE_CELLS),
    part("intercepts", Float32Array, INTERCEPT_CELLS * outputs),
    part("tableKeys", Int32Array, WAYS * buckets),
    part("tableWeights", Int16Array, WAYS * buckets),
    part("columnCounts", Uint16Array, COLUMN_COUNTS),
    part("tail", Int8Array, Math.max(TAIL_BYTES_MIN, free - BUCKET_BYTES * buckets)),
  ];
}

/** What is worked out for the example in hand. */
export interface Step {
  /** The sum of the squares of its scaled values, and what those values are multiplied by. */
  squares: number;
  scale: number;
  /** Its log length less the usual one, which scaling to unit length would hide from the model. */
  length: number;
  /** AdaGrad's rate, and the most that a weight may move for a gradient of 1. */
  rate: number;
  stepMax: number;
  /** Table steps for a gradient of 1, in `RATE_PARTS`: at level 0, and at most. */
  tableRate: number;
  tableRateMax: number;
  /** Tail steps for a gradient of 1, in whole `RATE_PARTS`. */
  tailRate: number;
  /** Random bits, new for each output. */
  noise: number;
  /** Collects the squared gradients that go to the tail, in `SQUARE_PARTS`. */
  tailSquares: number;
  /** Collects the gradients, in `GRADIENT_PARTS`, each with the sign of its key times `probeSigns`. */
  probe: number;
  probeSigns: number;
}

/** Views on a packed model, and what follows from its header. */
export interface Packed {
  store: Store;
  state: Float32Array;
  /** The same bytes as format 1 had them: the first three cells, as doubles. */
  oldState: Float64Array;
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
  const { buffer, byteOffset } = parts.state;
  return {
    store,
    state: new Float32Array(buffer, byteOffset, STATE_CELLS),
    oldState: new Float64Array(buffer, byteOffset, STATE_CELLS / 2),
    intercepts: parts.intercepts as Float32Array,
    keys: parts.tableKeys as Int32Array,
    cells: parts.tableWeights as Int16Array,
    tail: parts.tail as Int8Array,
    columns: openColumns(parts.tail as Int8Array, parts.columnCounts as Uint16Array),
    buckets: (parts.tableKeys.length / WAYS / store.outputs) | 0,
    keySalt: salt(store.seed, 0),
    step: {
      squares: 0,
      scale: 0,
      length: 0,
      rate: 0,
      stepMax: 0,
      tableRate: 0,
      tableRateMax: 0,
      tailRate: 0,
      noise: 0,
      tailSquares: 0,
      probe: 0,
      probeSigns: 0,
    },
  };
}

/** A cell that scoring needs. A model of format 1 is scored as it is, because it may be a base. */
export function scoringState({ store, state, oldState }: Packed, cell: number): number {
  return store.format > 1 ? state[cell] : oldState[cell];
}

export function gainOf({ store, state }: Packed): number {
  return store.format > 1 && store.task !== REGRESSION ? state[GAIN] : 1;
}

export function initialisePacked(store: Store): void {
  const { state } = openPacked(store);
  state[TYPICAL_WEIGHT] = state[PACE] = state[TRUSTS_QUANTITIES] = 1;
  if (store.task !== REGRESSION) state[GAIN] = 1;
}

export function upgradePacked(store: Store): void {
  const { state, oldState } = openPacked(store);
  // A float lies within a double that has been read by then.
  for (let cell = 0; cell < STATE_CELLS; cell++)
    state[cell] = cell <= MEAN_SQUARES ? oldState[cell] : 0;
  initialisePacked(store);
  state[TRUSTS_QUANTITIES] = +(store.examples[0] === 0);
}
