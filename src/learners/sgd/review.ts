import type { Store } from "../../memory/store.js";
import { mix, reduce } from "../../structures/hash.js";
import { closeBatch } from "./batch.js";
import {
  ACTIVE,
  activeCount,
  COUNT,
  LIMIT,
  MEAN,
  NEXT_REVIEW,
  NEXT_ROUND,
  openPool,
  type Pool,
  RECORD_CELLS,
  SEEN,
  WEIGHT,
} from "./layout.js";
import { importanceOf, moveIntercept, presenceOf } from "./records.js";

// A review visits the whole pool, so reviews lie far enough apart to cost little for each example.

/**
 * What a method does to its pool after `examples` examples. `roundEnds` says that the candidates
 * have had their time on trial. Returns when it next has work, apart from the ends of rounds.
 */
export type Prune = (pool: Pool, examples: number, roundEnds: boolean) => number;

const ROUND_EXAMPLES_MIN = 64;
const SLOTS_PER_ROUND_EXAMPLE = 8;
/** A pool that is taking turns halves its counts when they span this many rounds. */
const COUNTED_ROUNDS = 4;
/** Counts are halved at this many examples, so that the means never stall. */
const SEEN_MAX = 65536;

function hasEveryFeature({ store, table }: Pool): boolean {
  return store.settings.dimension === table.capacity;
}

/** How many features are selected in the end. */
export function selectedCount(pool: Pool): number {
  const capacity = pool.table.capacity;
  const wanted = pool.store.settings.features || (hasEveryFeature(pool) ? capacity : capacity >> 1);
  return Math.min(wanted, capacity);
}

/** The end of the mini-batch in which the stream reaches `examples`. */
export function batchEnd({ store }: Pool, examples: number): number {
  return Math.ceil(examples / store.settings.batchSize) * store.settings.batchSize;
}

function swapRows(cells: Float32Array | Uint32Array, width: number, a: number, b: number): void {
  for (let cell = 0; cell < width; cell++) {
    const held = cells[width * a + cell];
    cells[width * a + cell] = cells[width * b + cell];
    cells[width * b + cell] = held;
  }
}

/** Hoare's selection: moves the `count` most important of the first `size` slots to the front. */
function moveToFront(pool: Pool, size: number, count: number): void {
  let low = 0;
  let high = size - 1;
  while (low < count && count <= high) {
    const chosen = low + reduce(mix(low ^ mix(high + pool.store.seed)), high - low + 1);
    const pivot = importanceOf(pool, RECORD_CELLS * chosen);
    let left = low;
    let right = high;
    while (left <= right) {
      while (importanceOf(pool, RECORD_CELLS * left) > pivot) left++;
      while (importanceOf(pool, RECORD_CELLS * right) < pivot) right--;
      if (left > right) break;
      swapRows(pool.table.ids, 1, left, right);
      swapRows(pool.records, RECORD_CELLS, left, right);
      swapRows(pool.steps, pool.stepCells, left++, right--);
    }
    if (count <= right) high = right;
    else low = left;
  }
}

/** What the features add to the mean score. */
function meanScore(pool: Pool): number {
  let sum = 0;
  for (let at = RECORD_CELLS * (activeCount(pool) - 1); at >= 0; at -= RECORD_CELLS) {
    sum += pool.records[at + WEIGHT] * presenceOf(pool, at) * pool.records[at + MEAN];
  }
  return sum;
}

/** Keeps the `kept` most important features, and lets the first `active` of them predict. */
export function keepMostImportant(pool: Pool, kept: number, active: number): void {
  const table = pool.table;
  const meanBefore = meanScore(pool);
  moveToFront(pool, table.size(), kept);
  moveToFront(pool, Math.min(table.size(), kept), active);
  table.reindex();
  while (table.size() > kept) table.remove(table.size() - 1);
  pool.state[ACTIVE] = active;
  moveIntercept(pool, meanBefore - meanScore(pool));
}

function roundExamples({ table }: Pool): number {
  return Math.max(ROUND_EXAMPLES_MIN, Math.floor(table.capacity / SLOTS_PER_ROUND_EXAMPLE));
}

function halveCounts({ records, state, table }: Pool): void {
  for (let slot = 0; slot < table.size(); slot++) records[RECORD_CELLS * slot + COUNT] /= 2;
  state[SEEN] /= 2;
}

/**
 * In a full pool, frees the slots of the weaker half of the candidates for others to try. Counts
 * are halved too, so that the newcomers' soon compare. Returns whether it did.
 */
export function makeRoom(pool: Pool): boolean {
  const { state, table } = pool;
  if (hasEveryFeature(pool) || table.size() < state[LIMIT]) return false;
  keepMostImportant(pool, (selectedCount(pool) + state[LIMIT]) >> 1, state[ACTIVE]);
  if (state[SEEN] >= COUNTED_ROUNDS * roundExamples(pool)) halveCounts(pool);
  return true;
}

function startRound(pool: Pool, examples: number): void {
  pool.state[NEXT_ROUND] = batchEnd(pool, examples + roundExamples(pool));
}

function review(pool: Pool, prune: Prune, examples: number): void {
  const state = pool.state;
  if (pool.stepCells > 0) closeBatch(pool);
  const roundEnds = examples >= state[NEXT_ROUND];
  if (roundEnds) startRound(pool, examples);
  state[NEXT_REVIEW] = Math.min(prune(pool, examples, roundEnds), state[NEXT_ROUND]);
  if (state[SEEN] >= SEEN_MAX) halveCounts(pool);
}

export function initialisePool(store: Store, prune: Prune): void {
  const pool = openPool(store);
  pool.state[LIMIT] = pool.table.capacity;
  pool.state[ACTIVE] = pool.table.capacity;
  startRound(pool, 0);
  review(pool, prune, 0);
}

export function reviewIfDue(pool: Pool, prune: Prune, examples: number): void {
  if (examples >= pool.state[NEXT_REVIEW]) review(pool, prune, examples);
}
