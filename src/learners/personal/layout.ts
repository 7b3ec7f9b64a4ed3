import { type LayoutRequest, type Part, part, REGRESSION } from "../../memory/layout.js";
import type { Store } from "../../memory/store.js";
import { salt } from "../../structures/hash.js";
import { clamp, sqrt } from "../../structures/math.js";
import type { Base } from "../learner.js";
import { requireLossOfTask } from "../loss-option.js";

/** Columns tend to move together, so they share the prior of this many tokens. None gets over half. */
export const COLUMN_PRIORS = 3;

/** How many priors compete. */
export const PRIORS = 4;

/** Cells of `state`, after the running loss of each prior. The first is their mixture, as a variance. */
export const VARIANCE = PRIORS;
export const TAIL_PRECISION = PRIORS + 1;
export const TYPICAL_WEIGHT = PRIORS + 2;
export const GATE = PRIORS + 3;
/** A classifier has the first of these, and a regressor the second: the mean of its squared errors. */
export const STREAK = PRIORS + 4;
export const NOISE = PRIORS + 4;
/** Running means: how far the base's choice leads the average class, and the labels' novelty. */
export const LEAD = PRIORS + 5;
export const VARIETY = PRIORS + 6;
export const STATE_CELLS = PRIORS + 7;

/** Cells of `shape`. The signature is a hash of the ids of the columns that the rows were made of. */
export const WIDTH = 0;
export const FILLED = 1;
export const SIGNATURE = 2;
export const LAST_LABEL = 3;
export const SHAPE_CELLS = 4;

/** An output's cells in `outputs`. Two classes share a bias, but each has a count and a deficit. */
export const BIAS = 0;
export const BIAS_PRECISION = 1;
export const COUNT = 2;
export const DEFICIT = 3;
export const OUTPUT_CELLS = 4;

/** A table entry's words, after its id. An entry without precision is free. */
export const EVIDENCE = 1;
export const PRECISION = 2;
export const ENTRY_WORDS = 3;
export const ENTRY_BYTES = 4 * ENTRY_WORDS;

/** A row has a mark of this many bytes, and a byte for each of `WIDTH` values. */
export const MARK_BYTES = 2;
/** Of the arena, the most that the rows take. Of the rest, what the table takes. */
export const ROW_SHARE = 3 / 4;
export const TABLE_SHARE = 0.4;
export const SPARE_BYTES_MIN = 32;
/** Few columns need few rows to cover them, and every row costs time. */
export const ROWS_PER_COLUMN = 8;
export const ROWS_MAX = 256;
/** Columns share a row's bytes if there would otherwise be room for fewer rows than this. */
export const ROWS_WANTED = 16;

export function personalLayout(request: LayoutRequest): Part[] {
  requireLossOfTask(request);
  const { bytes, outputs } = request;
  const outputCells = OUTPUT_CELLS * Math.max(2, outputs);
  const arenaBytes = bytes - 4 * (STATE_CELLS + SHAPE_CELLS + outputCells);
  return [
    part("state", Float32Array, STATE_CELLS),
    part("shape", Int32Array, SHAPE_CELLS),
    part("outputs", Float32Array, outputCells),
    part("arena", Int8Array, Math.max(arenaBytes, ENTRY_BYTES * outputs + SPARE_BYTES_MIN)),
  ];
}

/** Views on a personal part, and the places that follow from its width: see `locate`. */
export interface Personal {
  store: Store;
  base: Base | undefined;
  /** How many the base has, and the hash of their ids once an example has been read. */
  columns: number;
  signature: number;
  /** What the columns' values are multiplied by. */
  columnScale: number;
  state: Float32Array;
  shape: Int32Array;
  outputs: Float32Array;
  /** Four views on the arena, which holds the table, the rows' marks, their values and the tail. */
  bytes: Int8Array;
  marks: Uint16Array;
  ids: Int32Array;
  floats: Float32Array;
  salt: number;
  /** The table's entries for each output. */
  entries: number;
  /** How many rows there is room for. */
  room: number;
  /** Each in its own view. */
  marksAt: number;
  rowsAt: number;
  tailAt: number;
  /** For the example in hand: the factors on the bias and the columns' weights, and on the vote. */
  trust: number;
  strength: number;
  /** How many of its features learn from it. */
  moving: number;
  /** The weight that was last looked up. */
  evidence: number;
  precision: number;
}

function rowBytesMax({ bytes, store }: Personal): number {
  return ROW_SHARE * (bytes.length - ENTRY_BYTES * store.outputs);
}

/** The width that suits this many columns. A regressor keeps no rows. */
export function widthFor(model: Personal, columns: number): number {
  if (model.store.task === REGRESSION) return 0;
  return clamp(Math.floor(rowBytesMax(model) / ROWS_WANTED) - MARK_BYTES, 0, columns);
}

/** Cuts the arena. The width is 0 until the first example, and never changes after it. */
export function locate(model: Personal): void {
  const { bytes, shape, store } = model;
  const rowBytes = shape[WIDTH] + MARK_BYTES;
  const wanted = shape[WIDTH] && ROWS_PER_COLUMN * shape[WIDTH] + 2 * store.outputs;
  model.room = Math.min(wanted, ROWS_MAX, Math.floor(rowBytesMax(model) / rowBytes));
  const tableBytes = TABLE_SHARE * (bytes.length - model.room * rowBytes);
  model.entries = Math.max(1, Math.floor(tableBytes / ENTRY_BYTES / store.outputs));
  model.marksAt = (ENTRY_BYTES * model.entries * store.outputs) / MARK_BYTES;
  model.rowsAt = MARK_BYTES * (model.marksAt + model.room);
  model.tailAt = model.rowsAt + model.room * shape[WIDTH];
}

export function openPersonal(store: Store, base?: Base): Personal {
  const { parts } = store;
  const bytes = parts.arena as Int8Array;
  const { buffer, byteOffset, length } = bytes;
  const columns = base?.learner.readColumns?.() ?? 0;
  const model = {
    store,
    base,
    columns,
    signature: 0,
    columnScale: sqrt(COLUMN_PRIORS / Math.max(2, columns)),
    state: parts.state as Float32Array,
    shape: parts.shape as Int32Array,
    outputs: parts.outputs as Float32Array,
    bytes,
    marks: new Uint16Array(buffer, byteOffset, length / 2),
    ids: new Int32Array(buffer, byteOffset, length / 4),
    floats: new Float32Array(buffer, byteOffset, length / 4),
    salt: salt(store.seed, 0),
    entries: 0,
    room: 0,
    marksAt: 0,
    rowsAt: 0,
    tailAt: 0,
    trust: 0,
    strength: 0,
    moving: 0,
    evidence: 0,
    precision: 0,
  };
  locate(model);
  return model;
}
