import { type LayoutRequest, type Part, part } from "../../memory/layout.js";
import { choice, real, type Settings, whole } from "../../memory/options.js";
import { bytesOf, largestThatFits } from "../../memory/sizing.js";
import type { Store } from "../../memory/store.js";
import { IdTable, idTableParts } from "../../structures/id-table.js";
import { LOSS, requireLossOfTask } from "../loss-option.js";

/** Cells of `state`. */
export const INTERCEPT = 0;
/** The examples that the records' counts are out of. */
export const SEEN = 1;
/** The examples so far for each weight, which the automatic rate falls with. */
export const AGE = 2;
/** How many features the pool may hold at present. */
export const LIMIT = 3;
/** The slots below this make the predictions. The others hold challengers. */
export const ACTIVE = 4;
export const NEXT_REVIEW = 5;
export const NEXT_ROUND = 6;
/** The sum of the rates that were used since the weights were last truncated. */
export const RATES = 7;
/** Of the open mini-batch: the intercept's step, the mean rate, and the length of `touched`. */
export const BATCH_INTERCEPT = 8;
export const BATCH_RATE = 9;
export const BATCH_FEATURES = 10;
const STATE_CELLS = 11;

/** Cells of a record. The mean and the variance are those of the values that are not zero. */
export const WEIGHT = 0;
export const MEAN = 1;
export const VARIANCE = 2;
export const COUNT = 3;
export const RECORD_CELLS = 4;

/** Values of `variant`. */
export const PLAIN = 0;
export const NESTEROV = 2;
export const ADAM = 3;

export const POOL_OPTIONS = [
  whole("dimension", 0, 1, 4294967296),
  real("rate", 0, 1e-12, 1000),
  LOSS,
  whole("batchSize", 1, 1, 65536),
  choice("variant", ["plain", "momentum", "nesterov", "adam"]),
] as const;

export const SELECTOR_OPTIONS = [
  ...POOL_OPTIONS,
  whole("features", 0, 1, 20000000),
  whole("maturity", 10000, 1, 1e15),
] as const;

/** A feature's gradient in the open mini-batch, its velocity and its mean square, as far as needed. */
function stepCells({ variant, batchSize }: Settings): number {
  if (variant === PLAIN) return batchSize > 1 ? 1 : 0;
  return variant === ADAM ? 3 : 2;
}

export function poolLayout(request: LayoutRequest): Part[] {
  requireLossOfTask(request);
  const { bytes, settings } = request;
  const cells = stepCells(settings);
  const partsFor = (capacity: number, spareBytes = 0): Part[] =>
    [
      part("state", Float64Array, STATE_CELLS),
      part("records", Float32Array, RECORD_CELLS * capacity),
      part("steps", Float32Array, cells * capacity),
      part("touched", Uint32Array, cells ? capacity : 0),
    ].concat(idTableParts("pool", capacity, spareBytes));
  const fitting = largestThatFits(bytes, 2 * (settings.features || 1), partsFor);
  const capacity = Math.min(fitting, settings.dimension || fitting);
  const free = Math.max(0, bytes - bytesOf(partsFor(capacity)));
  return partsFor(capacity, Math.min(free, 8 * capacity));
}

/** Views on a model of one of the SGD methods. */
export interface Pool {
  store: Store;
  state: Float64Array;
  table: IdTable;
  records: Float32Array;
  /** `stepCells` for each slot. */
  steps: Float32Array;
  stepCells: number;
  /** The slots that have a gradient in the open mini-batch. */
  touched: Uint32Array;
}

export function openPool(store: Store): Pool {
  const parts = store.parts;
  return {
    store,
    state: parts.state as Float64Array,
    table: new IdTable(store, "pool"),
    records: parts.records as Float32Array,
    steps: parts.steps as Float32Array,
    stepCells: stepCells(store.settings),
    touched: parts.touched as Uint32Array,
  };
}

export function activeCount({ state, table }: Pool): number {
  return Math.min(state[ACTIVE], table.size());
}

function isCount(value: number, most: number): boolean {
  return value >= 0 && value <= most && value % 1 === 0;
}

/** Whether `touched` names slots with a gradient, each once, so that adding the others cannot overfill it. */
function isBatchConsistent({ state, table, steps, stepCells: cells, touched }: Pool): boolean {
  const seen = new Uint8Array(touched.length);
  let waiting = 0;
  for (let slot = 0; cells > 0 && slot < table.size(); slot++) {
    if (steps[cells * slot] !== 0) waiting++;
  }
  let sound = waiting === state[BATCH_FEATURES];
  for (let i = 0; sound && i < waiting; i++) {
    sound =
      touched[i] < table.size() && steps[cells * touched[i]] !== 0 && seen[touched[i]]++ === 0;
  }
  return sound;
}

export function isPoolConsistent(pool: Pool): boolean {
  const { state, table, records } = pool;
  let sound =
    table.isConsistent() &&
    isCount(state[LIMIT], table.capacity) &&
    isCount(state[ACTIVE], table.capacity) &&
    isBatchConsistent(pool);
  for (let cell = 0; cell < STATE_CELLS; cell++) {
    const signed = cell === INTERCEPT || cell === BATCH_INTERCEPT;
    sound = sound && state[cell] < 1e39 && state[cell] >= (signed ? -1e39 : 0);
  }
  for (let at = 0; sound && at < RECORD_CELLS * table.size(); at += RECORD_CELLS) {
    sound = records[at + VARIANCE] >= 0 && records[at + COUNT] >= 0;
  }
  return sound;
}
