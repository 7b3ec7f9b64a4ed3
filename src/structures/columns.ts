import { clamp, squash } from "./math.js";

// The level and spread of the features that are a table's numeric columns, so that a learner sees
// them on one scale. column-tracking.ts keeps them up to date. The records lie sorted by id at the
// start of a borrowed run of bytes, and take only as much of it as the stream needs: at most half.
// A record is addressed by the index of its first word.
//
// quantity  a column that the input named as one. Absent, it is missing; of any other, absent is 0
// presence  the share of recent examples that had a value for it
// dense     centred and scaled. A record that is not is on trial, or only scaled down

export const RECORD_BYTES = 16;
export const RECORD_WORDS = 4;
export const RECORDS_MAX = 1024;

/** Floats after the id: the mean and the mean absolute deviation of the values that were present. */
export const MEAN = 1;
export const DEVIATION = 2;
/** The last word holds a flag, then the age in examples, and the presence in its low bits. */
export const TALLY = 3;
export const DENSE = 0x80000000;
export const PRESENCE_BITS = 16;
export const ALWAYS_PRESENT = (1 << PRESENCE_BITS) - 1;
/** A quantity's age is stored plus this, which no other record's exceeds. */
export const QUANTITY_AGE = 16384;

/** A feature that is often absent is not centred, and is scaled only if it is larger than this. */
export const LARGE = 16;
/** A normal variable's standard deviation over its mean absolute deviation. */
export const STANDARD_DEVIATION = 1.25;
/** In standard deviations: a zero beyond this stands for a missing value. */
export const MISSING_BEYOND = 4;
export const SQUASHED_BEYOND = 3;
export const SCALED_MAX = 12;

export interface ColumnRecords {
  words: Uint32Array;
  floats: Float32Array;
  /** Two cells: how many records there are, and how many there is room for. */
  sizes: Uint16Array;
}

export function openColumns(bytes: Int8Array, sizes: Uint16Array): ColumnRecords {
  const length = RECORD_WORDS * Math.min(RECORDS_MAX, Math.floor(bytes.length / 2 / RECORD_BYTES));
  return {
    words: new Uint32Array(bytes.buffer, bytes.byteOffset, length),
    floats: new Float32Array(bytes.buffer, bytes.byteOffset, length),
    sizes,
  };
}

export function isDense(columns: ColumnRecords, record: number): boolean {
  return columns.words[record + TALLY] >= DENSE;
}

export function storedAge(columns: ColumnRecords, record: number): number {
  return (columns.words[record + TALLY] & ~DENSE) >>> PRESENCE_BITS;
}

export function isQuantity(columns: ColumnRecords, record: number): boolean {
  return storedAge(columns, record) > QUANTITY_AGE;
}

export function presenceOf(columns: ColumnRecords, record: number): number {
  return (columns.words[record + TALLY] & ALWAYS_PRESENT) / ALWAYS_PRESENT;
}

export function typicalSize(columns: ColumnRecords, record: number): number {
  return Math.abs(columns.floats[record + MEAN]) + columns.floats[record + DEVIATION];
}

/** Whether the record changes a value at all, or is only on trial. */
export function isScaled(columns: ColumnRecords, record: number): boolean {
  return isDense(columns, record) || typicalSize(columns, record) > LARGE;
}

export function varies(columns: ColumnRecords, record: number): boolean {
  return columns.floats[record + DEVIATION] > 0;
}

/** Whether a zero would lie so far from the column's values that it can only mark a gap. */
export function isZeroFar({ floats }: ColumnRecords, record: number): boolean {
  const spread = STANDARD_DEVIATION * floats[record + DEVIATION];
  return Math.abs(floats[record + MEAN]) > MISSING_BEYOND * spread;
}

/** A value as the learner sees it. The record must be `isScaled`. A constant says nothing. */
export function scaleValue(columns: ColumnRecords, record: number, value: number): number {
  const floats = columns.floats;
  let scaled = value / typicalSize(columns, record);
  if (isDense(columns, record)) {
    if (!varies(columns, record) || (value === 0 && isZeroFar(columns, record))) return 0;
    scaled = (value - floats[record + MEAN]) / (STANDARD_DEVIATION * floats[record + DEVIATION]);
  }
  return clamp(SQUASHED_BEYOND * squash(scaled / SQUASHED_BEYOND), -SCALED_MAX, SCALED_MAX);
}

/** The place of the first of `end` ascending ids, `stride` words apart, that is not below `id`. */
export function seek(ids: Uint32Array, end: number, stride: number, id: number): number {
  let low = 0;
  let high = end;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ids[stride * middle] < id) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function areColumnsConsistent(columns: ColumnRecords): boolean {
  const { words, floats, sizes } = columns;
  let sound = sizes[0] <= sizes[1] && RECORD_WORDS * sizes[1] <= words.length;
  for (let record = 0; sound && record < RECORD_WORDS * sizes[0]; record += RECORD_WORDS) {
    sound =
      (record === 0 || words[record - RECORD_WORDS] < words[record]) &&
      typicalSize(columns, record) < 1e39 &&
      floats[record + DEVIATION] >= 0;
  }
  return sound;
}
