import type { Example } from "../features/example.js";
import { clamp, saturate, squash } from "./math.js";

// Finds the features that behave like a table's numeric columns, and keeps their level and spread
// so that a learner sees them on one scale. The records lie sorted by id at the start of a
// borrowed run of bytes, and take only as much of it as the stream turns out to need: at most half.
// A record is addressed by the index of its first word.

export const RECORD_BYTES = 16;
export const RECORD_WORDS = 4;
const RECORDS_MAX = 1024;

/** Floats after the id: the mean and the mean absolute deviation of the values that are not zero. */
export const MEAN = 1;
export const DEVIATION = 2;
/** The last word holds a flag, the age in examples in 15 bits, and the presence in the low 16. */
export const TALLY = 3;
const DENSE = 0x80000000;
const ALWAYS_PRESENT = 65535;

/** At first every record is open, so that a wide table is scaled from its first rows. */
const OPENING_EXAMPLES = 8;
const TRIAL_RECORDS = 4;
const TRIAL_EXAMPLES = 16;
const SETTLED_EXAMPLES = 128;
const AGE_MAX = 16384;
/** A feature that is often absent is not centred, and is scaled only if it is larger than this. */
const LARGE = 16;

export interface Columns {
  words: Uint32Array;
  floats: Float32Array;
  /** Two cells: how many records there are, and how many there is room for. */
  sizes: Uint16Array;
}

export function openColumns(bytes: Int8Array, sizes: Uint16Array): Columns {
  const length = RECORD_WORDS * Math.min(RECORDS_MAX, bytes.length >> 5);
  return {
    words: new Uint32Array(bytes.buffer, bytes.byteOffset, length),
    floats: new Float32Array(bytes.buffer, bytes.byteOffset, length),
    sizes,
  };
}

/** Present in most examples, and so centred, which gives a zero a value of its own. */
export function isDense(columns: Columns, record: number): boolean {
  return columns.words[record + TALLY] >= DENSE;
}

function typicalSize(columns: Columns, record: number): number {
  return Math.abs(columns.floats[record + MEAN]) + columns.floats[record + DEVIATION];
}

/** Whether the record changes a value at all, or is only on trial. */
export function isScaled(columns: Columns, record: number): boolean {
  return isDense(columns, record) || typicalSize(columns, record) > LARGE;
}

/** A value, or 0 for an absent one, as the learner sees it. The record must be `isScaled`. */
export function scaleValue(columns: Columns, record: number, value: number): number {
  let scaled = value / typicalSize(columns, record);
  if (isDense(columns, record)) {
    scaled = (value - columns.floats[record + MEAN]) / (1.25 * columns.floats[record + DEVIATION]);
    // A zero far outside the column's range is a missing value, best taken as an average one.
    if (value === 0 && Math.abs(scaled) > 4) return 0;
  }
  return clamp(3 * squash(scaled / 3), -12, 12);
}

/** Takes one example's value into a record. Returns whether the record is still worth its room. */
function observe(columns: Columns, record: number, value: number, examples: number): boolean {
  const floats = columns.floats;
  const tally = columns.words[record + TALLY];
  const age = Math.min(((tally >>> 16) & 32767) + 1, AGE_MAX);
  let presence = (tally & ALWAYS_PRESENT) / ALWAYS_PRESENT;
  presence += ((value === 0 ? 0 : 1) - presence) / Math.min(age, 256);
  if (value !== 0) {
    const deviation = floats[record + DEVIATION];
    let distance = value - floats[record + MEAN];
    if (deviation > 0) distance = clamp(distance, -32 * deviation, 32 * deviation);
    const count = Math.max(2, age * presence);
    floats[record + MEAN] = saturate(floats[record + MEAN] + distance / count);
    floats[record + DEVIATION] = saturate(deviation + (Math.abs(distance) - deviation) / count);
  }
  // The two thresholds lie apart so that a column does not keep changing its meaning.
  const common =
    tally >= DENSE
      ? presence > 0.6
      : presence > 0.85 && age > Math.min(examples - 1, TRIAL_EXAMPLES);
  const dense = common && floats[record + DEVIATION] > 0;
  columns.words[record + TALLY] =
    (dense ? DENSE : 0) + age * 65536 + Math.floor(presence * ALWAYS_PRESENT + 0.5);
  return presence > (typicalSize(columns, record) > LARGE ? 1 / 64 : 0.5);
}

function moveRecord(words: Uint32Array, from: number, to: number): void {
  for (let word = 0; word < RECORD_WORDS; word++) words[to + word] = words[from + word];
}

/** The record of an id, or of the next larger one, or the end of the records. */
export function seekRecord(columns: Columns, id: number): number {
  let low = 0;
  let high = columns.sizes[0];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (columns.words[RECORD_WORDS * middle] < id) low = middle + 1;
    else high = middle;
  }
  return RECORD_WORDS * low;
}

function admit(columns: Columns, id: number, value: number): void {
  const words = columns.words;
  const record = seekRecord(columns, id);
  const end = RECORD_WORDS * columns.sizes[0];
  if (record < end && words[record] === id) return;
  for (let to = end; to > record; to -= RECORD_WORDS) moveRecord(words, to - RECORD_WORDS, to);
  words[record] = id;
  columns.floats[record + MEAN] = value;
  columns.floats[record + DEVIATION] = 0;
  words[record + TALLY] = 65536 + ALWAYS_PRESENT;
  columns.sizes[0]++;
}

/** Bytes that change hands between the records and their lender start from zero. */
export function setRoom(columns: Columns, room: number): void {
  const end = RECORD_WORDS * Math.max(room, columns.sizes[1]);
  for (let word = RECORD_WORDS * Math.min(room, columns.sizes[1]); word < end; word++) {
    columns.words[word] = 0;
  }
  columns.sizes[1] = room;
}

/** Updates the records with an example, and tries some of its other features, from a random one on. */
export function observeColumns(
  columns: Columns,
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
    if (words[record + TALLY] >>> 16 >= SETTLED_EXAMPLES) settled++;
    if (record > RECORD_WORDS * kept) moveRecord(words, record, RECORD_WORDS * kept);
    kept++;
  }
  sizes[0] = kept;
  const opening = examples < OPENING_EXAMPLES;
  if (!opening && (noise & 7) !== 0) return;
  const most = words.length / RECORD_WORDS;
  setRoom(columns, opening ? most : clamp(settled + TRIAL_RECORDS, kept, most));
  const length = end - start;
  for (let i = 0; i < length && sizes[0] < sizes[1]; i++) {
    const candidate = start + (((noise >>> 8) + i) % length);
    if (values[candidate] !== 1) admit(columns, ids[candidate], values[candidate]);
  }
}

export function areColumnsConsistent(columns: Columns): boolean {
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
