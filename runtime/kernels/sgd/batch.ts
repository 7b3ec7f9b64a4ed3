// Mirrors src/learners/sgd/batch.ts.

import { setting } from "../lib/call";
import { clamp, squareRoot } from "../lib/math";
import {
  BATCH_FEATURES,
  BATCH_INTERCEPT,
  BATCH_RATE,
  BATCH_SIZE,
  COUNT,
  cell,
  DENSE,
  MEAN,
  moveIntercept,
  moveWeight,
  RATE,
  ROUNDING,
  read,
  records,
  SEEN,
  setCell,
  stepBytes,
  steps,
  touched,
  VARIANCE,
  VARIANT,
  write,
} from "./model";
import { CENTRED, ITEM_BYTES, PAIR_BYTES, SPREAD } from "./pairs";

const PLAIN: f64 = 0;
const NESTEROV: f64 = 2;
const ADAM: f64 = 3;
const VELOCITY: usize = 4;
const MEAN_SQUARE: usize = 8;
const FRESH: f64 = 0.1;

export function addToBatch(items: usize, end: usize, pairs: usize, step: f64): void {
  let last = touched + (usize(cell(BATCH_FEATURES)) << 2);
  for (let item = items, i: usize = 0; item < end; item += ITEM_BYTES, i++) {
    const lane = pairs + (i >> 1) * PAIR_BYTES + ((i & 1) << 3);
    if (load<f64>(lane, SPREAD) === 0) continue;
    const slot = (load<usize>(item) - records) >> 4;
    const at = steps + slot * stepBytes;
    if (load<f32>(at) === 0) {
      store<u32>(last, slot);
      last += 4;
    }
    inline.always(write(at, read(at) + step * load<f64>(lane, CENTRED)));
    if (load<f32>(at) === 0) write(at, 1.2e-38);
  }
  setCell(BATCH_FEATURES, f64((last - touched) >> 2));
}

function variantStep(record: usize, at: usize, plain: f64): f64 {
  const variant = setting(VARIANT);
  if (variant === PLAIN) return plain;
  write(at + VELOCITY, read(at + VELOCITY) + FRESH * (plain - read(at + VELOCITY)));
  const velocity = read(at + VELOCITY);
  if (variant === NESTEROV) return velocity + FRESH * (plain - velocity);
  if (variant !== ADAM) return velocity;
  const count = clamp(read(record + COUNT) / setting(BATCH_SIZE), 1, 1000);
  const before = read(at + MEAN_SQUARE);
  write(at + MEAN_SQUARE, before + (plain * plain - before) / count);
  const typical = squareRoot(read(at + MEAN_SQUARE));
  const adamRate = setting(RATE) !== 0 ? setting(RATE) : 0.25 * cell(BATCH_RATE);
  return typical > 0 ? adamRate * clamp(velocity / typical, -1, 1) : 0;
}

export function closeBatch(): void {
  const perExample = ROUNDING / cell(SEEN);
  let change = cell(BATCH_INTERCEPT);
  for (let i = 0, count = i32(cell(BATCH_FEATURES)); i < count; i++) {
    const slot = load<usize>(touched + (i << 2));
    const record = records + (slot << 4);
    const at = steps + slot * stepBytes;
    const gradient = read(at);
    store<f32>(at, 0);
    const presence = min(1, read(record + COUNT) * perExample);
    const mean = read(record + MEAN);
    const centre = presence > DENSE ? presence * mean : 0;
    const unit = squareRoot(read(record + VARIANCE) + mean * (mean - centre));
    if (unit === 0) continue;
    change -= centre * moveWeight(record, variantStep(record, at, gradient / unit) / unit);
  }
  moveIntercept(change);
  setCell(BATCH_INTERCEPT, 0);
  setCell(BATCH_RATE, 0);
  setCell(BATCH_FEATURES, 0);
}
