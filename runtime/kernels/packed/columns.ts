// Mirrors src/structures/columns.ts. A record is addressed by its first byte.

import {
  AGE_MAX,
  ALWAYS_PRESENT,
  BECOMES_DENSE,
  DENSE,
  DEVIATION,
  DISTANCE_MAX,
  KEPT_IF_LARGE,
  KEPT_IF_SMALL,
  LARGE,
  MEAN,
  MISSING_BEYOND,
  OPENING_EXAMPLES,
  PRESENCE_BITS,
  PRESENCE_EXAMPLES,
  RECORD_BYTES,
  SCALED_MAX,
  SETTLED_EXAMPLES,
  SQUASHED_BEYOND,
  STANDARD_DEVIATION,
  STAYS_DENSE,
  TALLY,
  TRIAL_BITS,
  TRIAL_EXAMPLES,
  TRIAL_PERIOD,
  TRIAL_RECORDS,
} from "../../../src/structures/columns";
import { clamp, saturate, squash } from "../lib/math";

if (RECORD_BYTES !== sizeof<v128>()) ERROR("a record is moved as one vector");

export function isDense(record: usize): bool {
  return load<u32>(record, 4 * TALLY) >= DENSE;
}

function mean(record: usize): f64 {
  return load<f32>(record, 4 * MEAN);
}

function deviation(record: usize): f64 {
  return load<f32>(record, 4 * DEVIATION);
}

function typicalSize(record: usize): f64 {
  return abs(mean(record)) + deviation(record);
}

export function isScaled(record: usize): bool {
  return isDense(record) || typicalSize(record) > LARGE;
}

export function scaleValue(record: usize, value: f64): f64 {
  const dense = isDense(record);
  const scaled = dense
    ? (value - mean(record)) / (STANDARD_DEVIATION * deviation(record))
    : value / typicalSize(record);
  if (value === 0 && abs(scaled) > MISSING_BEYOND) return 0;
  return clamp(SQUASHED_BEYOND * squash(scaled / SQUASHED_BEYOND), -SCALED_MAX, SCALED_MAX);
}

function observe(record: usize, value: f64, examples: f64): bool {
  const tally = load<u32>(record, 4 * TALLY);
  const age = min<u32>(((tally & ~DENSE) >>> PRESENCE_BITS) + 1, AGE_MAX);
  let presence = f64(tally & ALWAYS_PRESENT) / ALWAYS_PRESENT;
  presence += (f64(value !== 0) - presence) / f64(min<u32>(age, PRESENCE_EXAMPLES));
  if (value !== 0) {
    const before = deviation(record);
    let distance = value - mean(record);
    if (before > 0) distance = clamp(distance, -DISTANCE_MAX * before, DISTANCE_MAX * before);
    const count = max(2.0, f64(age) * presence);
    store<f32>(record, f32(saturate(mean(record) + distance / count)), 4 * MEAN);
    store<f32>(record, f32(saturate(before + (abs(distance) - before) / count)), 4 * DEVIATION);
  }
  const common =
    tally >= DENSE
      ? presence > STAYS_DENSE
      : presence > BECOMES_DENSE && f64(age) > min(examples - 1, TRIAL_EXAMPLES);
  const dense = common && deviation(record) > 0;
  store<u32>(
    record,
    (dense ? DENSE : 0) + (age << PRESENCE_BITS) + u32(i32(presence * ALWAYS_PRESENT + 0.5)),
    4 * TALLY,
  );
  return presence > (typicalSize(record) > LARGE ? KEPT_IF_LARGE : KEPT_IF_SMALL);
}

function admit(records: usize, sizes: usize, id: u32, value: f32): void {
  const count = u32(load<u16>(sizes));
  const record = records + RECORD_BYTES * seek(records, count, RECORD_BYTES, id);
  const end = records + RECORD_BYTES * count;
  if (record < end && load<u32>(record) === id) return;
  for (let to = end; to > record; to -= RECORD_BYTES) v128.store(to, v128.load(to - RECORD_BYTES));
  store<u32>(record, id);
  store<f32>(record, value, 4 * MEAN);
  store<f32>(record, 0, 4 * DEVIATION);
  store<u32>(record, (1 << PRESENCE_BITS) + ALWAYS_PRESENT, 4 * TALLY);
  store<u16>(sizes, count + 1);
}

/** The first of `count` ascending ids, `stride` bytes apart, that is not below `id`. */
function seek(ids: usize, count: u32, stride: usize, id: u32): u32 {
  let low: u32 = 0;
  let high = count;
  while (low < high) {
    const middle = (low + high) >> 1;
    const below = load<u32>(ids + stride * middle) < id;
    low = select(middle + 1, low, below);
    high = select(high, middle, below);
  }
  return low;
}

function setRoom(records: usize, sizes: usize, room: u32): void {
  const before = u32(load<u16>(sizes, 2));
  for (let i = min(room, before); i < max(room, before); i++) {
    v128.store(records + RECORD_BYTES * i, i32x4.splat(0));
  }
  store<u16>(sizes, room, 2);
}

export function observeColumns(
  records: usize,
  sizes: usize,
  most: u32,
  ids: usize,
  values: usize,
  length: u32,
  examples: f64,
  noise: u32,
): void {
  let kept: u32 = 0;
  let settled: u32 = 0;
  let at: u32 = 0;
  const end = records + RECORD_BYTES * load<u16>(sizes);
  for (let record = records; record < end; record += RECORD_BYTES) {
    const id = load<u32>(record);
    while (at < length && load<u32>(ids + (at << 2)) < id) at++;
    const present = at < length && load<u32>(ids + (at << 2)) === id;
    if (!observe(record, present ? load<f32>(values + (at << 2)) : 0, examples)) continue;
    if (load<u32>(record, 4 * TALLY) >>> PRESENCE_BITS >= u32(SETTLED_EXAMPLES)) settled++;
    v128.store(records + RECORD_BYTES * kept++, v128.load(record));
  }
  store<u16>(sizes, kept);
  const opening = examples < OPENING_EXAMPLES;
  if (!opening && (noise & (TRIAL_PERIOD - 1)) !== 0) return;
  const room = opening ? most : min(max(settled + TRIAL_RECORDS, kept), most);
  setRoom(records, sizes, room);
  let candidate = length > 0 ? (noise >>> TRIAL_BITS) % length : 0;
  for (let i: u32 = 0; i < length && u32(load<u16>(sizes)) < room; i++) {
    const value = load<f32>(values + (candidate << 2));
    if (value !== 1) admit(records, sizes, load<u32>(ids + (candidate << 2)), value);
    if (++candidate === length) candidate = 0;
  }
}
