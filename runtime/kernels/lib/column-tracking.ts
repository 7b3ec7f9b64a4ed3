// Mirrors src/structures/column-tracking.ts.

import {
  BAG_STRANGERS,
  BECOMES_DENSE,
  DISTANCE_MAX,
  GROWTH_MAX,
  KEPT_IF_LARGE,
  KEPT_IF_QUANTITY,
  KEPT_IF_SMALL,
  OPENING_EXAMPLES,
  PRESENCE_EXAMPLES,
  SETTLED_EXAMPLES,
  STAYS_DENSE,
  TRIAL_BITS,
  TRIAL_EXAMPLES,
  TRIAL_PERIOD,
  TRIAL_RECORDS,
  TRIAL_VALUES,
  WIDE_EXAMPLES,
  WIDE_PERIOD,
  WIDE_RECORDS,
} from "../../../src/structures/column-tracking";
import {
  ALWAYS_PRESENT,
  DENSE,
  DEVIATION,
  LARGE,
  MEAN,
  PRESENCE_BITS,
  QUANTITY_AGE,
  RECORD_BYTES,
  TALLY,
} from "../../../src/structures/columns";
import { examplesLearned, idsOf, nonZerosOf, quantities, quantityCount, valuesOf } from "./call";
import {
  deviation,
  isAlwaysPresent,
  isDense,
  isQuantity,
  isZeroFar,
  mean,
  presenceOf,
  recordsMax,
  seek,
  skipBelow,
  storedAge,
  typicalSize,
  varies,
} from "./columns";
import { addQuotients } from "./floats";
import { atLeast, limited } from "./math";

if (RECORD_BYTES !== 16) ERROR("a record is moved as one vector");
if (DEVIATION !== MEAN + 1) ERROR("a mean and its deviation are moved as one vector");

function moveRecord(to: usize, from: usize): void {
  if (ASC_FEATURE_SIMD) v128.store(to, v128.load(from));
  else if (to !== from) memory.copy(to, from, RECORD_BYTES);
}

function takeValue(record: usize, value: f64, values: f64): void {
  const level = mean(record);
  const before = deviation(record);
  const count = inline.always(atLeast(values, 2));
  const limit = inline.always(atLeast(GROWTH_MAX * count, DISTANCE_MAX)) * before;
  const distance = varies(record) ? inline.always(limited(value - level, limit)) : value - level;
  inline.always(addQuotients(record + 4 * MEAN, distance, abs(distance) - before, count));
}

function isZeroValue(record: usize, values: f64): bool {
  return !isZeroFar(record) || (!varies(record) && values > TRIAL_VALUES);
}

function setTally(record: usize, dense: bool, age: i32, parts: u32): void {
  store<u32>(record, (dense ? DENSE : 0) + (age << PRESENCE_BITS) + parts, 4 * TALLY);
}

function observe(record: usize, value: f64, mayBeZero: bool): bool {
  const offset = isQuantity(record) ? QUANTITY_AGE : 0;
  const age = min(storedAge(record) - offset + 1, QUANTITY_AGE - 1);
  // The usual case of a table's column, whose presence stays 1.
  if (isDense(record) && isAlwaysPresent(record) && value !== 0) {
    inline.always(takeValue(record, value, f64(age)));
    setTally(record, offset + age > TRIAL_EXAMPLES || varies(record), offset + age, ALWAYS_PRESENT);
    return true;
  }
  let presence = presenceOf(record);
  const isPresent =
    value !== 0 || (offset > 0 && mayBeZero && isZeroValue(record, f64(age) * presence));
  presence += (f64(isPresent) - presence) / f64(min(age, PRESENCE_EXAMPLES));
  if (isPresent) takeValue(record, value, f64(age) * presence);

  let dense = isDense(record);
  if (offset > 0) dense = dense || f64(age) * presence > TRIAL_VALUES;
  else if (!varies(record)) dense = presence === 1 && age > TRIAL_EXAMPLES;
  else if (dense) dense = presence > STAYS_DENSE;
  else dense = presence > BECOMES_DENSE && f64(age) > min(examplesLearned() - 1, TRIAL_EXAMPLES);
  setTally(record, dense, offset + age, i32(presence * ALWAYS_PRESENT + 0.5));
  if (offset > 0) return presence > KEPT_IF_QUANTITY;
  return presence > (typicalSize(record) > LARGE ? KEPT_IF_LARGE : KEPT_IF_SMALL);
}

function isNamedQuantity(id: u32): bool {
  const place = seek(quantities(), quantityCount(), 4, id);
  return place < quantityCount() && load<u32>(quantities() + (place << 2)) === id;
}

function hasRecord(records: usize, count: u32, id: u32): bool {
  const place = seek(records, count, RECORD_BYTES, id);
  return place < count && load<u32>(records + RECORD_BYTES * place) === id;
}

function isBag(records: usize, count: u32, example: i32): bool {
  let strangers = 0;
  let known = 0;
  for (let at = 0; quantities() !== 0 && at < nonZerosOf(example); at++) {
    const id = load<u32>(idsOf(example) + (at << 2));
    const value = load<f32>(valuesOf(example) + (at << 2));
    if (value === 0 || value === 1) continue;
    if (hasRecord(records, count, id)) known++;
    else if (isNamedQuantity(id)) strangers++;
  }
  return strangers > known + BAG_STRANGERS;
}

function forgetQuantities(records: usize, count: u32): void {
  for (let record = records; record < records + RECORD_BYTES * count; record += RECORD_BYTES) {
    if (!isQuantity(record)) continue;
    store<u32>(record, load<u32>(record, 4 * TALLY) - (QUANTITY_AGE << PRESENCE_BITS), 4 * TALLY);
  }
}

function admit(
  records: usize,
  sizes: usize,
  id: u32,
  value: f32,
  isNamed: bool,
  isOpening: bool,
): void {
  const count = u32(load<u16>(sizes));
  const record = records + RECORD_BYTES * seek(records, count, RECORD_BYTES, id);
  const end = records + RECORD_BYTES * count;
  const isKnown = record < end && load<u32>(record) === id;
  if (isKnown ? !isNamed || isQuantity(record) : !isNamed && value === 0) return;
  const offset = isNamed ? QUANTITY_AGE : 0;
  if (isKnown && isDense(record)) {
    setTally(record, true, offset + min(storedAge(record), QUANTITY_AGE - 1), ALWAYS_PRESENT);
    return;
  }
  if (!isKnown) {
    for (let to = end; to > record; to -= RECORD_BYTES) moveRecord(to, to - RECORD_BYTES);
    store<u16>(sizes, count + 1);
  }
  store<u32>(record, id);
  store<f32>(record, value, 4 * MEAN);
  store<f32>(record, 0, 4 * DEVIATION);
  setTally(record, isNamed && isOpening, offset + 1, ALWAYS_PRESENT);
}

function setRoom(records: usize, sizes: usize, room: u32): void {
  const before = u32(load<u16>(sizes, 2));
  const bytes = RECORD_BYTES * abs(i32(room - before));
  if (bytes > 0) memory.fill(records + RECORD_BYTES * min(room, before), 0, bytes);
  store<u16>(sizes, room, 2);
}

function admitSome(
  records: usize,
  sizes: usize,
  most: u32,
  example: i32,
  noise: u32,
  trustsQuantities: bool,
): void {
  const ids = idsOf(example);
  const values = valuesOf(example);
  const length: u32 = nonZerosOf(example);
  const isOpening = examplesLearned() < OPENING_EXAMPLES;
  const takesZeros = examplesLearned() > 0 && length <= most;
  const isRow = trustsQuantities && (isOpening || !isBag(records, load<u16>(sizes), example));
  if (!isRow) forgetQuantities(records, load<u16>(sizes));
  let at = length > 0 ? (noise >>> TRIAL_BITS) % length : 0;
  for (let i: u32 = 0; i < length && load<u16>(sizes) < load<u16>(sizes, 2); i++) {
    const value = load<f32>(values + (at << 2));
    if (value !== 1 && (value !== 0 || takesZeros)) {
      const id = load<u32>(ids + (at << 2));
      admit(records, sizes, id, value, isRow && isNamedQuantity(id), isOpening);
    }
    if (++at === length) at = 0;
  }
}

/** The records lie at the start of `lenderBytes` bytes, and `sizes` is the address of their counts. */
export function observeColumns(
  records: usize,
  lenderBytes: u32,
  sizes: usize,
  example: i32,
  noise: u32,
  trustsQuantities: bool,
): void {
  const isWide = i32(load<u16>(sizes)) > WIDE_RECORDS && examplesLearned() >= WIDE_EXAMPLES;
  if (isWide && (noise & (WIDE_PERIOD - 1)) !== 0) return;
  let kept: u32 = 0;
  let settled: u32 = 0;
  const end = records + RECORD_BYTES * load<u16>(sizes);
  const lastId = idsOf(example + 1);
  const toValue = valuesOf(example) - idsOf(example);
  const isAbsentZero = quantities() === 0;
  for (let record = records, at = idsOf(example); record < end; record += RECORD_BYTES) {
    at = inline.always(skipBelow(at, lastId, load<u32>(record)));
    const isListed = at < lastId && load<u32>(at) === load<u32>(record);
    const value = isListed ? load<f32>(at + toValue) : 0;
    if (!inline.always(observe(record, value, isListed || isAbsentZero))) continue;
    if (isDense(record) || storedAge(record) % QUANTITY_AGE >= SETTLED_EXAMPLES) settled++;
    inline.always(moveRecord(records + RECORD_BYTES * kept++, record));
  }
  store<u16>(sizes, kept);
  const isOpening = examplesLearned() < OPENING_EXAMPLES;
  if (!isOpening && (noise & (TRIAL_PERIOD - 1)) !== 0) return;
  const most = recordsMax(lenderBytes);
  setRoom(records, sizes, isOpening ? most : min(max(settled + TRIAL_RECORDS, kept), most));
  admitSome(records, sizes, most, example, noise, trustsQuantities);
}
