import { mix, reduce } from "../../structures/hash.js";
import { clamp } from "../../structures/math.js";

// The ranker's weights: a mean and a variance each, relative to the prior, in one 32-bit cell.
//
// cell    13 bits of mean, 8 of variance and an 11-bit tag. All zeros is the prior, and is free
// bucket  the eight cells in which a weight may lie, chosen by the high bits of its hash
// tag     the low bits of the hash, of which the lowest says that the weight is a pair's
// id      a bucket and a tag, which is all that the table knows of a weight

export const BUCKET_CELLS = 8;
export const TAG_BITS = 11;
export const TAG_MASK = (1 << TAG_BITS) - 1;
export const IS_PAIR = 1;
export const BUCKETS_MAX = 1 << (32 - TAG_BITS);

/** The variance halves once in 16 levels, and falls evenly between, as a small float does. */
export const LEVEL_MAX = 255;
export const LEVEL_FRACTION_BITS = 4;
export const MEAN_SHIFT = TAG_BITS + 8;
const MEAN_STEPS_MAX = (1 << (31 - MEAN_SHIFT)) - 1;
/** Means reach 8 of the prior's deviations. */
export const MEAN_STEP = 8 / (MEAN_STEPS_MAX + 1);

const DICE_BITS = 16;
const DICE_SIDES = 1 << DICE_BITS;
/** What having been measured adds to a weight's claim on its cell, beside its squared mean. */
const CERTAINTY_WORTH = 0.5;

function variancesByLevel(): Float64Array {
  const perHalving = 1 << LEVEL_FRACTION_BITS;
  return Float64Array.from({ length: LEVEL_MAX + 1 }, (_, level) => {
    const halvings = level >> LEVEL_FRACTION_BITS;
    return (1 - (level % perHalving) / (2 * perHalving)) / (1 << halvings);
  });
}

const VARIANCES = /* @__PURE__ */ variancesByLevel();

/** The hash of an item's feature on its own. */
export function loneHash(itemId: number): number {
  return mix(itemId) & ~IS_PAIR;
}

/** The hash of an item's feature together with a context's, given by its key. */
export function pairHash(itemId: number, contextKey: number): number {
  return mix(itemId + contextKey) | IS_PAIR;
}

export function meanOf(cell: number): number {
  return (cell >> MEAN_SHIFT) * MEAN_STEP;
}

export function varianceOf(cell: number): number {
  return VARIANCES[(cell >> TAG_BITS) & LEVEL_MAX];
}

function bucketOf(cells: Int32Array, hash: number): number {
  return reduce(hash & ~TAG_MASK, cells.length / BUCKET_CELLS);
}

/** The place of a bucket's cell with this tag, or -1. */
function placeIn(cells: Int32Array, bucket: number, tag: number): number {
  for (let at = bucket * BUCKET_CELLS, end = at + BUCKET_CELLS; at < end; at++) {
    if ((cells[at] & TAG_MASK) === tag && cells[at] !== 0) return at;
  }
  return -1;
}

/** A weight's cell, which is 0 if the table does not hold it. */
export function cellOf(cells: Int32Array, hash: number): number {
  const at = placeIn(cells, bucketOf(cells, hash), hash & TAG_MASK);
  return at < 0 ? 0 : cells[at];
}

export function idOfHash(cells: Int32Array, hash: number): number {
  return ((bucketOf(cells, hash) << TAG_BITS) | (hash & TAG_MASK)) >>> 0;
}

export function idAt(cells: Int32Array, at: number): number {
  return ((Math.floor(at / BUCKET_CELLS) << TAG_BITS) | (cells[at] & TAG_MASK)) >>> 0;
}

export function cellOfId(cells: Int32Array, id: number): number {
  const at = placeIn(cells, id >>> TAG_BITS, id & TAG_MASK);
  return at < 0 ? 0 : cells[at];
}

/** One of the two levels around a variance, the nearer one the likelier. */
function levelOf(variance: number, dice: number): number {
  let level = 0;
  for (let step = (LEVEL_MAX + 1) >> 1; step > 0; step >>= 1) {
    if (VARIANCES[level + step] >= variance) level += step;
  }
  if (level === LEVEL_MAX) return level;
  const gap = VARIANCES[level] - VARIANCES[level + 1];
  return VARIANCES[level] - variance > dice * gap ? level + 1 : level;
}

/** Rounds at random, so that changes far below a step still add up. */
export function packCell(tag: number, mean: number, variance: number, noise: number): number {
  const steps = Math.floor(mean / MEAN_STEP + (noise >>> DICE_BITS) / DICE_SIDES);
  const level = levelOf(variance, (noise & (DICE_SIDES - 1)) / DICE_SIDES);
  const weight =
    (clamp(steps, -MEAN_STEPS_MAX, MEAN_STEPS_MAX) << MEAN_SHIFT) | (level << TAG_BITS);
  return weight === 0 ? 0 : weight | (tag & TAG_MASK);
}

function worthOf(cell: number): number {
  return meanOf(cell) * meanOf(cell) + CERTAINTY_WORTH * (1 - varianceOf(cell));
}

/** A newcomer takes the cell that is worth least, with a chance of its own worth over that one's. */
function admit(cells: Int32Array, bucket: number, cell: number, noise: number): void {
  let place = bucket * BUCKET_CELLS;
  let least = worthOf(cells[place]);
  for (let at = place + 1, end = place + BUCKET_CELLS; at < end && least > 0; at++) {
    const worth = worthOf(cells[at]);
    if (worth < least) {
      least = worth;
      place = at;
    }
  }
  if (worthOf(cell) > (least * (mix(noise) >>> DICE_BITS)) / DICE_SIDES) cells[place] = cell;
}

/** Adds `pull` times its variance to a weight's mean, and `precision` to its precision. */
export function adjustCell(
  cells: Int32Array,
  hash: number,
  pull: number,
  precision: number,
  noise: number,
): void {
  const bucket = bucketOf(cells, hash);
  const at = placeIn(cells, bucket, hash & TAG_MASK);
  const old = at < 0 ? 0 : cells[at];
  const variance = varianceOf(old);
  const mean = meanOf(old) + variance * pull;
  const cell = packCell(hash, mean, variance / (1 + variance * precision), noise);
  if (at >= 0) cells[at] = cell;
  else admit(cells, bucket, cell, noise);
}

/** Whether no bucket holds a tag twice: the kernel reads all of its cells at once. */
export function areCellsConsistent(cells: Int32Array): boolean {
  return cells.every(
    (cell, at) =>
      cell === 0 || placeIn(cells, Math.floor(at / BUCKET_CELLS), cell & TAG_MASK) === at,
  );
}
