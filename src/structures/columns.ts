import type { Example } from "../features/example.js";
import { clamp, saturate, squash } from "./math.js";

// Finds the features that behave like a table's numeric columns, and keeps their level and spread
// so that a learner sees them on one scale. The records lie sorted by id at the start of a
// borrowed run of bytes, and take only as much of it as the stream turns out to need: at most half.
// A record is addressed by the index of its first word.

export const RECORD_BYTES = 16;
export const RECORD_WORDS = 4;
export const RECORDS_MAX = 1024;

/** Floats after the id: the mean and the mean absolute deviation of the values that are not zero. */
export const MEAN = 1;
export const DEVIATION = 2;
/** The last word holds a flag, then the age in examples, and the presence in its low bits. */
export const TALLY = 3;
export const DENSE = 0x80000000;
export const PRESENCE_BITS = 16;
export const ALWAYS_PRESENT = (1 << PRESENCE_BITS) - 1;
export const AGE_MAX = 16384;

/** At first every record is open, so that a wide table is scaled from its first rows. */
export const OPENING_EXAMPLES = 8;
/** Later one example in so many, a power of two, may put features on trial. */
export const TRIAL_PERIOD = 8;
/** An example's noise chooses its first candidate by the bits above these. */
export const TRIAL_BITS = 8;
export const TRIAL_RECORDS = 4;
export const TRIAL_EXAMPLES = 16;
export const SETTLED_EXAMPLES = 128;

/** The presence is the share of about this many recent examples that had the feature. */
export const PRESENCE_EXAMPLES = 256;
/** The two presences lie apart so that a column does not keep changing its meaning. */
export const BECOMES_DENSE = 0.85;
export const STAYS_DENSE = 0.6;
/** A feature that is often absent is not centred, and is scaled only if it is larger than this. */
export const LARGE = 16;
/** The presences above which a record is worth its room. */
export const KEPT_IF_LARGE = 1 / 64;
export const KEPT_IF_SMALL = 0.5;

/** No value moves a record as if it lay more than this many deviations from the mean. */
export const DISTANCE_MAX = 32;
/** A normal variable's standard deviation over its mean absolute deviation. */
export const STANDARD_DEVIATION = 1.25;
/** In standard deviations: a zero beyond this is a missing value, best taken as an average one. */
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

/** Present in most examples, and so centred, which gives a zero a value of its own. */
export function isDense(columns: ColumnRecords, record: number): boolean {
  return columns.words[record + TALLY] >= DENSE;
}

function typicalSize(columns: ColumnRecords, record: number): number {
  return Math.abs(columns.floats[record + MEAN]) + columns.floats[record + DEVIATION];
}

/** Whether the record changes a value at all, or is only on trial. */
export function isScaled(columns: ColumnRecords, record: number): boolean {
  return isDense(columns, record) || typicalSize(columns, record) > LARGE;
}

/** A value, or 0 for an absent one, as the learner sees it. The record must be `isScaled`. */
export function scaleValue(columns: ColumnRecords, record: number, value: number): number {
  let scaled = value / typicalSize(columns, record);
  if (isDense(columns, record)) {
    scaled =
      (value - columns.floats[record + MEAN]) /
      (STANDARD_DEVIATION * columns.floats[record + DEVIATION]);
    if (value === 0 && Math.abs(scaled) > MISSING_BEYOND) return 0;
  }
  return clamp(SQUASHED_BEYOND * squash(scaled / SQUASHED_BEYOND), -SCALED_MAX, SCALED_MAX);
}

/** Takes one example's value into a record. Returns whether the record is still worth its room. */
function observe(columns: ColumnRecords, record: number, value: number, examples: number): boolean {
  const floats = columns.floats;
  const tally = columns.words[record + TALLY];
  const age = Math.min(((tally & ~DENSE) >>> PRESENCE_BITS) + 1, AGE_MAX);
  let presence = (tally & ALWAYS_PRESENT) / ALWAYS_PRESENT;
  presence += ((value === 0 ? 0 : 1) - presence) / Math.min(age, PRESENCE_EXAMPLES);
  if (value !== 0) {
    const deviation = floats[record + DEVIATION];
    let distance = value - floats[record + MEAN];
    if (deviation > 0)
      distance = clamp(distance, -DISTANCE_MAX * deviation, DISTANCE_MAX * deviation);
    const count = Math.max(2, age * presence);
    floats[record + MEAN] = saturate(floats[record + MEAN] + distance / count);
    floats[record + DEVIATION] = saturate(deviation + (Math.abs(distance) - deviation) / count);
  }
  const common =
    tally >= DENSE
      ? presence > STAYS_DENSE
      : presence > BECOMES_DENSE && age > Math.min(examples - 1, TRIAL_EXAMPLES);
  const dense = common && floats[record + DEVIATION] > 0;
  columns.words[record + TALLY] =
    (dense ? DENSE : 0) + (age << PRESENCE_BITS) + Math.floor(presence * ALWAYS_PRESENT + 0.5);
  return presence > (typicalSize(columns, record) > LARGE ? KEPT_IF_LARGE : KEPT_IF_SMALL);
}

function moveRecord(words: Uint32Array, from: number, to: number): void {
  for (let word = 0; word < RECORD_WORDS; word++) words[to + word] = words[from + word];
}

/** The record of an id, or of the next larger one, or the end of the records. */
export function seekRecord(columns: ColumnRecords, id: number): number {
  let low = 0;
  let high = columns.sizes[0];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (columns.words[RECORD_WORDS * middle] < id) low = middle + 1;
    else high = middle;
  }
  return RECORD_WORDS * low;
}

function admit(columns: ColumnRecords, id: number, value: number): void {
  const words = columns.words;
  const record = seekRecord(columns, id);
  const end = RECORD_WORDS * columns.sizes[0];
  if (record < end && words[record] === id) return;
  for (let to = end; to > record; to -= RECORD_WORDS) moveRecord(words, to - RECORD_WORDS, to);
  words[record] = id;
  columns.floats[record + MEAN] = value;
  columns.floats[record + DEVIATION] = 0;
  words[record + TALLY] = (1 << PRESENCE_BITS) + ALWAYS_PRESENT;
  columns.sizes[0]++;
}

/** Bytes that change hands between the records and their lender start from zero. */
export function setRoom(columns: ColumnRecords, room: number): void {
  const end = RECORD_WORDS * Math.max(room, columns.sizes[1]);
  for (let word = RECORD_WORDS * Math.min(room, columns.sizes[1]); word < end; word++) {
    columns.words[word] = 0;
  }
  columns.sizes[1] = room;
}

/** Updates the records with an example, and tries some of its other features, from a random one on. */
export function observeColumns(
  columns: ColumnRecords,
  example: Example,
  examples: number,
  noise: number,
): void {
  const { words, sizes } = columns;
  const { ids, values, start, end } = example;
  let kept = 0;
  let settled = 0;
  let at = start;
  for (let record = 0; record < RECORD_WORDS * sizes[0]; record += RECORD_WORDS) {
    while (at < end && ids[at] < words[record]) at++;
    const value = at < end && ids[at] === words[record] ? values[at] : 0;
    if (!observe(columns, record, value, examples)) continue;
    if (words[record + TALLY] >>> PRESENCE_BITS >= SETTLED_EXAMPLES) settled++;
    if (record > RECORD_WORDS * kept) moveRecord(words, record, RECORD_WORDS * kept);
    kept++;
  }
  sizes[0] = kept;
  const opening = examples < OPENING_EXAMPLES;
  if (!opening && (noise & (TRIAL_PERIOD - 1)) !== 0) return;
  const most = words.length / RECORD_WORDS;
  setRoom(columns, opening ? most : clamp(settled + TRIAL_RECORDS, kept, most));
  const length = end - start;
  for (let i = 0; i < length && sizes[0] < sizes[1]; i++) {
    const candidate = start + (((noise >>> TRIAL_BITS) + i) % length);
    if (values[candidate] !== 1) admit(columns, ids[candidate], values[candidate]);
  }
}

export function areColumnsConsistent(columns: ColumnRecords): boolean {
  const { words, floats, sizes } = columns;
  let sound = sizes[0] <= sizes[1] && RECORD_WORDS * sizes[1] <= words.length;
  for (let record = 0; sound && record < RECORD_WORDS * sizes[0]; record += RECORD_WORDS) {
    const deviation = floats[record + DEVIATION];
    sound =
      (record === 0 || words[record - RECORD_WORDS] < words[record]) &&
      typicalSize(columns, record) < 1e39 &&
      (isDense(columns, record) ? deviation > 0 : deviation >= 0);
  }
  return sound;
}
