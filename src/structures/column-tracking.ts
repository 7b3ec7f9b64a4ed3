import type { Example } from "../features/example.js";
import {
  ALWAYS_PRESENT,
  type ColumnRecords,
  DENSE,
  DEVIATION,
  isDense,
  isQuantity,
  isZeroFar,
  LARGE,
  MEAN,
  PRESENCE_BITS,
  presenceOf,
  QUANTITY_AGE,
  RECORD_WORDS,
  seek,
  storedAge,
  TALLY,
  typicalSize,
  varies,
} from "./columns.js";
import { clamp, saturate } from "./math.js";

// Finds the columns of a stream, and follows their values.

/** At first every record is open, so that a wide table is scaled from its first rows. */
export const OPENING_EXAMPLES = 8;
/** Later one example in so many, a power of two, may put features on trial. */
export const TRIAL_PERIOD = 8;
/** An example's noise chooses its first candidate by the bits above these. */
export const TRIAL_BITS = 8;
export const TRIAL_RECORDS = 4;
export const TRIAL_EXAMPLES = 16;
/** A quantity's trial ends with about this many values. */
export const TRIAL_VALUES = 3.5;
export const SETTLED_EXAMPLES = 128;
/** Of more records than this, which have seen so many examples, one example in four is enough. */
export const WIDE_RECORDS = 64;
export const WIDE_EXAMPLES = 4096;
export const WIDE_PERIOD = 4;
/** By how many an example's new quantities may outnumber its known ones, and it still be a table's. */
export const BAG_STRANGERS = 4;

/** The presence is the share of about this many recent examples that had the feature. */
export const PRESENCE_EXAMPLES = 256;
/** The two presences lie apart so that a column does not keep changing its meaning. */
export const BECOMES_DENSE = 0.85;
export const STAYS_DENSE = 0.6;
/** The presences above which a record is worth its room. */
export const KEPT_IF_QUANTITY = 1 / 256;
export const KEPT_IF_LARGE = 1 / 64;
export const KEPT_IF_SMALL = 0.5;

/** No value moves a record as if it lay more than this many deviations from the mean... */
export const DISTANCE_MAX = 32;
/** ...unless it then raises the deviation by under this share, which lets rare spikes count. */
export const GROWTH_MAX = 1 / 8;

function takeValue({ floats }: ColumnRecords, record: number, value: number, values: number): void {
  const deviation = floats[record + DEVIATION];
  const count = Math.max(2, values);
  const limit = Math.max(DISTANCE_MAX, GROWTH_MAX * count) * deviation;
  let distance = value - floats[record + MEAN];
  if (deviation > 0) distance = clamp(distance, -limit, limit);
  floats[record + MEAN] = saturate(floats[record + MEAN] + distance / count);
  floats[record + DEVIATION] = saturate(deviation + (Math.abs(distance) - deviation) / count);
}

/** A far zero is a gap, unless the column has shown that its other values are all the same. */
function isZeroValue(columns: ColumnRecords, record: number, values: number): boolean {
  return !isZeroFar(columns, record) || (!varies(columns, record) && values > TRIAL_VALUES);
}

/** `mayBeZero` says that a value of 0 is no gap. Returns whether the record is still worth its room. */
function observe(
  columns: ColumnRecords,
  record: number,
  value: number,
  mayBeZero: boolean,
  examples: number,
): boolean {
  const offset = isQuantity(columns, record) ? QUANTITY_AGE : 0;
  const age = Math.min(storedAge(columns, record) - offset + 1, QUANTITY_AGE - 1);
  let presence = presenceOf(columns, record);
  const isPresent =
    value !== 0 || (offset > 0 && mayBeZero && isZeroValue(columns, record, age * presence));
  presence += (+isPresent - presence) / Math.min(age, PRESENCE_EXAMPLES);
  if (isPresent) takeValue(columns, record, value, age * presence);

  let dense = isDense(columns, record);
  if (offset > 0) dense ||= age * presence > TRIAL_VALUES;
  else if (!varies(columns, record)) dense = presence === 1 && age > TRIAL_EXAMPLES;
  else if (dense) dense = presence > STAYS_DENSE;
  else dense = presence > BECOMES_DENSE && age > Math.min(examples - 1, TRIAL_EXAMPLES);
  setTally(columns, record, dense, offset + age, presence);
  if (offset > 0) return presence > KEPT_IF_QUANTITY;
  return presence > (typicalSize(columns, record) > LARGE ? KEPT_IF_LARGE : KEPT_IF_SMALL);
}

function setTally(
  { words }: ColumnRecords,
  record: number,
  dense: boolean,
  age: number,
  presence: number,
): void {
  words[record + TALLY] =
    (dense ? DENSE : 0) + (age << PRESENCE_BITS) + Math.floor(presence * ALWAYS_PRESENT + 0.5);
}

function moveRecord(words: Uint32Array, from: number, to: number): void {
  for (let word = 0; word < RECORD_WORDS; word++) words[to + word] = words[from + word];
}

function isNamedQuantity({ quantities }: Example, id: number): boolean {
  if (!quantities) return false;
  const place = seek(quantities.ids, quantities.end, 1, id);
  return place < quantities.end && quantities.ids[place] === id;
}

function hasRecord({ words, sizes }: ColumnRecords, id: number): boolean {
  const place = seek(words, sizes[0], RECORD_WORDS, id);
  return place < sizes[0] && words[RECORD_WORDS * place] === id;
}

/** A table's rows keep to the same fields. A record of word weights keeps bringing new ones. */
function isBag(columns: ColumnRecords, example: Example): boolean {
  const { ids, values } = example;
  let strangers = 0;
  let known = 0;
  for (let at = example.start; example.quantities && at < example.end; at++) {
    if (values[at] === 0 || values[at] === 1) continue;
    if (hasRecord(columns, ids[at])) known++;
    else if (isNamedQuantity(example, ids[at])) strangers++;
  }
  return strangers > known + BAG_STRANGERS;
}

/** Leaves each record to earn its room as any other feature's does. */
function forgetQuantities(columns: ColumnRecords): void {
  for (let record = 0; record < RECORD_WORDS * columns.sizes[0]; record += RECORD_WORDS) {
    if (isQuantity(columns, record)) columns.words[record + TALLY] -= QUANTITY_AGE << PRESENCE_BITS;
  }
}

/** Gives a feature a record, or marks the one that it has as a quantity's. */
function admit(
  columns: ColumnRecords,
  id: number,
  value: number,
  isNamed: boolean,
  isOpening: boolean,
): void {
  const { words, floats, sizes } = columns;
  const record = RECORD_WORDS * seek(words, sizes[0], RECORD_WORDS, id);
  const end = RECORD_WORDS * sizes[0];
  const isKnown = record < end && words[record] === id;
  if (isKnown ? !isNamed || isQuantity(columns, record) : !isNamed && value === 0) return;
  const offset = isNamed ? QUANTITY_AGE : 0;
  if (isKnown && isDense(columns, record)) {
    setTally(
      columns,
      record,
      true,
      offset + Math.min(storedAge(columns, record), QUANTITY_AGE - 1),
      1,
    );
    return;
  }
  if (!isKnown) {
    for (let to = end; to > record; to -= RECORD_WORDS) moveRecord(words, to - RECORD_WORDS, to);
    sizes[0]++;
  }
  words[record] = id;
  floats[record + MEAN] = value;
  floats[record + DEVIATION] = 0;
  setTally(columns, record, isNamed && isOpening, offset + 1, 1);
}

/** Bytes that change hands between the records and their lender start from zero. */
export function setRoom(columns: ColumnRecords, room: number): void {
  const end = RECORD_WORDS * Math.max(room, columns.sizes[1]);
  for (let word = RECORD_WORDS * Math.min(room, columns.sizes[1]); word < end; word++) {
    columns.words[word] = 0;
  }
  columns.sizes[1] = room;
}

/**
 * Tries an example's features, from a random one on. A 1 may be an indicator. A 0 may be a gap, so
 * it is no reason for a record in the first row, nor in a row too wide to fit.
 */
function admitSome(
  columns: ColumnRecords,
  example: Example,
  examples: number,
  noise: number,
  trustsQuantities: boolean,
): void {
  const { ids, values, start } = example;
  const { sizes } = columns;
  const length = example.end - start;
  const isOpening = examples < OPENING_EXAMPLES;
  const takesZeros = examples > 0 && RECORD_WORDS * length <= columns.words.length;
  const isRow = trustsQuantities && (isOpening || !isBag(columns, example));
  if (!isRow) forgetQuantities(columns);
  for (let i = 0; i < length && sizes[0] < sizes[1]; i++) {
    const at = start + (((noise >>> TRIAL_BITS) + i) % length);
    if (values[at] === 1 || (values[at] === 0 && !takesZeros)) continue;
    admit(columns, ids[at], values[at], isRow && isNamedQuantity(example, ids[at]), isOpening);
  }
}

/** Updates the records with an example, and now and then tries its other features. */
export function observeColumns(
  columns: ColumnRecords,
  example: Example,
  examples: number,
  noise: number,
  trustsQuantities: boolean,
): void {
  const { words, sizes } = columns;
  const { ids, values, end } = example;
  const isWide = sizes[0] > WIDE_RECORDS && examples >= WIDE_EXAMPLES;
  if (isWide && (noise & (WIDE_PERIOD - 1)) !== 0) return;
  let kept = 0;
  let settled = 0;
  let at = example.start;
  for (let record = 0; record < RECORD_WORDS * sizes[0]; record += RECORD_WORDS) {
    while (at < end && ids[at] < words[record]) at++;
    const isListed = at < end && ids[at] === words[record];
    const mayBeZero = isListed || !example.quantities;
    if (!observe(columns, record, isListed ? values[at] : 0, mayBeZero, examples)) continue;
    const age = storedAge(columns, record) % QUANTITY_AGE;
    if (isDense(columns, record) || age >= SETTLED_EXAMPLES) settled++;
    if (record > RECORD_WORDS * kept) moveRecord(words, record, RECORD_WORDS * kept);
    kept++;
  }
  sizes[0] = kept;
  const isOpening = examples < OPENING_EXAMPLES;
  if (!isOpening && (noise & (TRIAL_PERIOD - 1)) !== 0) return;
  const most = words.length / RECORD_WORDS;
  setRoom(columns, isOpening ? most : clamp(settled + TRIAL_RECORDS, kept, most));
  admitSome(columns, example, examples, noise, trustsQuantities);
}
