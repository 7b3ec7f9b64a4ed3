// Mirrors src/structures/columns.ts. A record is addressed by its first byte.

import { clamp, saturate, squash } from "../lib/math";

export const RECORD_BYTES: usize = 16;
const MEAN: usize = 4;
const DEVIATION: usize = 8;
const TALLY: usize = 12;
const DENSE: u32 = 0x80000000;
const LARGE: f64 = 16;

export function isDense(record: usize): bool {
  return load<u32>(record, TALLY) >= DENSE;
}

function mean(record: usize): f64 {
  return load<f32>(record, MEAN);
}

function deviation(record: usize): f64 {
  return load<f32>(record, DEVIATION);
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
    ? (value - mean(record)) / (1.25 * deviation(record))
    : value / typicalSize(record);
  if (value === 0 && abs(scaled) > 4) return 0;
  return clamp(3 * squash(scaled / 3), -12, 12);
}

function observe(record: usize, value: f64, examples: f64): bool {
  const tally = load<u32>(record, TALLY);
  const age = min<u32>(((tally >>> 16) & 32767) + 1, 16384);
  let presence = f64(tally & 65535) / 65535;
  presence += (f64(value !== 0) - presence) / f64(min<u32>(age, 256));
  if (value !== 0) {
    const before = deviation(record);
    let distance = value - mean(record);
    if (before > 0) distance = clamp(distance, -32 * before, 32 * before);
    const count = max(2.0, f64(age) * presence);
    store<f32>(record, f32(saturate(mean(record) + distance / count)), MEAN);
    store<f32>(record, f32(saturate(before + (abs(distance) - before) / count)), DEVIATION);
  }
  const common =
    tally >= DENSE ? presence > 0.6 : presence > 0.85 && f64(age) > min(examples - 1, 16);
  const dense = common && deviation(record) > 0;
  store<u32>(record, (dense ? DENSE : 0) + (age << 16) + u32(i32(presence * 65535 + 0.5)), TALLY);
  return presence > (typicalSize(record) > LARGE ? 0.015625 : 0.5);
}

function admit(records: usize, sizes: usize, id: u32, value: f32): void {
  const count = u32(load<u16>(sizes));
  const record = records + RECORD_BYTES * seek(records, count, RECORD_BYTES, id);
  const end = records + RECORD_BYTES * count;
  if (record < end && load<u32>(record) === id) return;
  for (let to = end; to > record; to -= RECORD_BYTES) v128.store(to, v128.load(to - RECORD_BYTES));
  store<u32>(record, id);
  store<f32>(record, value, MEAN);
  store<f32>(record, 0, DEVIATION);
  store<u32>(record, 131071, TALLY);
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
    if (load<u32>(record, TALLY) >>> 16 >= 128) settled++;
    v128.store(records + RECORD_BYTES * kept++, v128.load(record));
  }
  store<u16>(sizes, kept);
  const opening = examples < 8;
  if (!opening && (noise & 7) !== 0) return;
  const room = opening ? most : min(max(settled + 4, kept), most);
  setRoom(records, sizes, room);
  let candidate = length > 0 ? (noise >>> 8) % length : 0;
  for (let i: u32 = 0; i < length && u32(load<u16>(sizes)) < room; i++) {
    const value = load<f32>(values + (candidate << 2));
    if (value !== 1) admit(records, sizes, load<u32>(ids + (candidate << 2)), value);
    if (++candidate === length) candidate = 0;
  }
}
