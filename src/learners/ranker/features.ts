import type { Example } from "../../features/example.js";
import { PRESENCE, presenceId, scopeOf } from "../../features/ids.js";
import {
  type ColumnRecords,
  isDense,
  isQuantity,
  isScaled,
  isZeroFar,
  presenceOf,
  RECORD_WORDS,
  scaleValue,
  varies,
} from "../../structures/columns.js";
import { clamp, sqrt, squash } from "../../structures/math.js";

// A context or an item as the ranker sees it. A numeric column gives several features: its distance
// from its mean, how extreme it is either way, and whether it is present. In a context with few
// columns it is also shared between the two nearest knots, so that an item can suit any one range.

/** In standard deviations. */
const SCALED_MAX = 3;
/** The mean size of a standard normal value. */
const USUAL_DISTANCE = 0.8;
/** Most effects are nearly straight, so their bend gets about half the prior's variance. */
const EXTREMITY_SCALE = 0.7;
const EXTREMITY = PRESENCE + 1;
/** In standard deviations. */
export const KNOT_SPACING = 0.5;
export const KNOT_MAX = SCALED_MAX / KNOT_SPACING + 1;
const KNOT_SCALE = 0.7;
/** With more columns, knots cost more rewards to learn than they earn. */
const KNOTTED_COLUMNS_MAX = 8;
const FIRST_CAPACITY = 64;

/** The id of the feature which says how far a column lies from its mean, on either side. */
export function extremityId(columnId: number): number {
  return scopeOf(columnId, EXTREMITY);
}

/** Knot 0 is at the column's mean. */
export function knotId(columnId: number, knot: number): number {
  return scopeOf(columnId, EXTREMITY + 1 + KNOT_MAX + knot);
}

export function areFewEnoughForKnots(columns: ColumnRecords): boolean {
  let dense = 0;
  for (let i = 0; i < columns.sizes[0]; i++) dense += +isDense(columns, RECORD_WORDS * i);
  return dense <= KNOTTED_COLUMNS_MAX;
}

/** The features of one input after another. Reusable. */
export class Features {
  ids = new Int32Array(FIRST_CAPACITY);
  values = new Float64Array(FIRST_CAPACITY);
  count = 0;
  /** Whether the columns that are added get knots. */
  hasKnots = false;

  add(id: number, value: number): void {
    if (this.count === this.ids.length) this.#grow();
    this.ids[this.count] = id;
    this.values[this.count++] = value;
  }

  /**
   * Appends an example, scaled to unit length. A column counts 1 towards that whatever its value.
   * If the example lists its zeros, a column that it lacks is missing.
   */
  addExample(example: Example, columns: ColumnRecords, listsZeros = !!example.quantities): void {
    const { ids, values, end } = example;
    const first = this.count;
    let squares = 0;
    let at = example.start;
    for (let record = 0; record < RECORD_WORDS * columns.sizes[0]; record += RECORD_WORDS) {
      const id = columns.words[record];
      for (; at < end && ids[at] < id; at++) squares += this.#addPlain(ids[at], values[at]);
      const isListed = at < end && ids[at] === id;
      const given = isListed ? values[at++] : 0;
      squares += this.#addColumn(columns, record, given, isListed || !listsZeros);
    }
    for (; at < end; at++) squares += this.#addPlain(ids[at], values[at]);
    // Less than a unit is left as it is, so that a lone small number does not become its sign.
    const scale = squares > 1 ? 1 / sqrt(squares) : 1;
    for (let i = first; i < this.count; i++) this.values[i] *= scale;
  }

  /** Returns what it adds to the squared length, as the next two do. */
  #addPlain(id: number, given: number): number {
    if (given === 0) return 0;
    const value = squash(given);
    this.add(id, value);
    return value * value;
  }

  #addColumn(columns: ColumnRecords, record: number, given: number, mayBeZero: boolean): number {
    const id = columns.words[record];
    if (!isScaled(columns, record)) return this.#addPlain(id, given);
    if (!isDense(columns, record)) return this.#addPlain(id, scaleValue(columns, record, given));
    if (!isQuantity(columns, record)) return this.#addDense(columns, record, given);
    const isPresent = given !== 0 || (mayBeZero && !isZeroFar(columns, record));
    // Zero in the usual case, if the column is nearly always there or nearly never.
    const surprise = +isPresent - clamp(2 * presenceOf(columns, record) - 0.5, 0, 1);
    const squares = this.#addPlain(presenceId(id), surprise);
    return isPresent ? squares + this.#addDense(columns, record, given) : squares;
  }

  #addDense(columns: ColumnRecords, record: number, given: number): number {
    if (!varies(columns, record)) return 0;
    const id = columns.words[record];
    const value = clamp(scaleValue(columns, record, given), -SCALED_MAX, SCALED_MAX);
    this.add(id, value);
    this.add(extremityId(id), EXTREMITY_SCALE * (Math.abs(value) - USUAL_DISTANCE));
    if (this.hasKnots) {
      const below = Math.floor(value / KNOT_SPACING);
      const beyond = value / KNOT_SPACING - below;
      this.add(knotId(id, below), KNOT_SCALE * (1 - beyond));
      this.add(knotId(id, below + 1), KNOT_SCALE * beyond);
    }
    return 1;
  }

  #grow(): void {
    const { ids, values } = this;
    this.ids = new Int32Array(2 * ids.length);
    this.values = new Float64Array(2 * ids.length);
    this.ids.set(ids);
    this.values.set(values);
  }
}
