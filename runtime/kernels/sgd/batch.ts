// Mirrors src/learners/sgd/batch.ts.

import {
  ADAM_SHARE,
  ADAM_STEPS,
  FRESH,
  MEAN_SQUARE,
  NEARLY_ZERO,
  VELOCITY,
} from "../../../src/learners/sgd/batch";
import {
  ADAM,
  BATCH_FEATURES,
  BATCH_INTERCEPT,
  BATCH_RATE,
  COUNT,
  MEAN,
  NESTEROV,
  PLAIN,
  SEEN,
  VARIANCE,
} from "../../../src/learners/sgd/layout";
import { DENSE, ROUNDING } from "../../../src/learners/sgd/records";
import { SETTINGS } from "../../specs/sgd";
import { setting } from "../lib/call";
import { read, write } from "../lib/floats";
import { clamp, squareRoot } from "../lib/math";
import * as model from "./model";
import { CENTRED, ITEM_BYTES, PAIR_BYTES, SPREAD } from "./pairs";

export function addToBatch(items: usize, end: usize, pairs: usize, step: f64): void {
  let last = model.touched + (usize(model.cell(BATCH_FEATURES)) << 2);
  for (let item = items, i: usize = 0; item < end; item += ITEM_BYTES, i++) {
    const lane = pairs + (i >> 1) * PAIR_BYTES + ((i & 1) << 3);
    if (load<f64>(lane, SPREAD) === 0) continue;
    const slot = (load<usize>(item) - model.records) / model.RECORD_BYTES;
    const at = model.steps + slot * model.stepBytes;
    if (load<f32>(at) === 0) {
      store<u32>(last, slot);
      last += 4;
    }
    inline.always(write(at, read(at) + step * load<f64>(lane, CENTRED)));
    if (load<f32>(at) === 0) write(at, NEARLY_ZERO);
  }
  model.setCell(BATCH_FEATURES, f64((last - model.touched) >> 2));
}

function variantStep(record: usize, at: usize, plain: f64): f64 {
  const variant = setting(SETTINGS.variant);
  if (variant === PLAIN) return plain;
  write(at + 4 * VELOCITY, read(at + 4 * VELOCITY) + FRESH * (plain - read(at + 4 * VELOCITY)));
  const velocity = read(at + 4 * VELOCITY);
  if (variant === NESTEROV) return velocity + FRESH * (plain - velocity);
  if (variant !== ADAM) return velocity;
  const count = clamp(read(record + 4 * COUNT) / setting(SETTINGS.batchSize), 1, ADAM_STEPS);
  const before = read(at + 4 * MEAN_SQUARE);
  write(at + 4 * MEAN_SQUARE, before + (plain * plain - before) / count);
  const typical = squareRoot(read(at + 4 * MEAN_SQUARE));
  const adamRate =
    setting(SETTINGS.rate) !== 0 ? setting(SETTINGS.rate) : ADAM_SHARE * model.cell(BATCH_RATE);
  return typical > 0 ? adamRate * clamp(velocity / typical, -1, 1) : 0;
}

export function closeBatch(): void {
  const perExample = ROUNDING / model.cell(SEEN);
  let change = model.cell(BATCH_INTERCEPT);
  for (let i = 0, count = i32(model.cell(BATCH_FEATURES)); i < count; i++) {
    const slot = load<usize>(model.touched + (i << 2));
    const record = model.records + slot * model.RECORD_BYTES;
    const at = model.steps + slot * model.stepBytes;
    const gradient = read(at);
    store<f32>(at, 0);
    const presence = min(1, read(record + 4 * COUNT) * perExample);
    const mean = read(record + 4 * MEAN);
    const centre = presence > DENSE ? presence * mean : 0;
    const unit = squareRoot(read(record + 4 * VARIANCE) + mean * (mean - centre));
    if (unit === 0) continue;
    change -= centre * model.moveWeight(record, variantStep(record, at, gradient / unit) / unit);
  }
  model.moveIntercept(change);
  model.setCell(BATCH_INTERCEPT, 0);
  model.setCell(BATCH_RATE, 0);
  model.setCell(BATCH_FEATURES, 0);
}
