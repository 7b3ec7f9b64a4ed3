// Mirrors src/learners/net/columns.ts.

import {
  COUNT_MAX,
  DEVIATIONS_PER_UNIT,
  DISTANCE_LIMIT,
  DISTANCE_MAX,
  GROWTH_MAX,
  HASTE,
  IDLE,
  IDLE_PERIOD,
  INPUT_MAX,
  INPUT_STEPS,
  QUANTITY,
  SETTLED_PERIOD,
  STALE,
  STRAY_MAX,
} from "../../../src/learners/net/columns";
import { CENTRE, DEVIATION, FILLED, MEAN, TALLY, UNIT } from "../../../src/learners/net/layout";
import * as call from "../lib/call";
import { limited, saturate, squash } from "../lib/math";
import { blockOf, columns, shape, valuesOf } from "./layout";

export function floatOf(record: usize, word: i32): f64 {
  return f64(load<f32>(record + 4 * word));
}

export function tallyOf(record: usize): i32 {
  return load<i16>(record, 2 * TALLY);
}

export function scaleValue(value: f64, centre: f64, unit: f64): i32 {
  if (unit === 0) return 0;
  const distance = limited((value - centre) / unit, DISTANCE_LIMIT);
  const steps = inline.always(squash(distance)) * INPUT_STEPS;
  return i32(limited(steps, INPUT_MAX) + INPUT_MAX + 0.5) - INPUT_MAX;
}

function distanceOf(input: i32): f64 {
  const size = abs(input);
  const distance = (((size % INPUT_STEPS) + INPUT_STEPS) << (size / INPUT_STEPS)) - INPUT_STEPS;
  return f64(input < 0 ? -distance : distance) / INPUT_STEPS;
}

function adoptEstimate(column: i32): void {
  const record = blockOf(column);
  const start = valuesOf(column);
  const unit = saturate(floatOf(record, DEVIATION) * DEVIATIONS_PER_UNIT);
  for (let at = start; at < start + shape(FILLED); at++) {
    const value = floatOf(record, CENTRE) + floatOf(record, UNIT) * distanceOf(load<i8>(at));
    store<i8>(at, scaleValue(value, floatOf(record, MEAN), unit));
  }
  store<f32>(record, load<f32>(record, 4 * MEAN), 4 * CENTRE);
  store<f32>(record, f32(unit), 4 * UNIT);
}

function takeValue(record: usize, value: f64, count: i32): bool {
  const share = count < COUNT_MAX ? f64(HASTE) / f64(count + HASTE) : 1.0 / COUNT_MAX;
  const deviation = floatOf(record, DEVIATION);
  const limit = max<f64>(DISTANCE_MAX, GROWTH_MAX * f64(count)) * deviation;
  let distance = value - floatOf(record, MEAN);
  if (deviation > 0) distance = limited(distance, limit);
  store<f32>(record, f32(saturate(floatOf(record, MEAN) + share * distance)), 4 * MEAN);
  store<f32>(record, f32(saturate(deviation + share * (abs(distance) - deviation))), 4 * DEVIATION);
  const shift = abs(floatOf(record, MEAN) - floatOf(record, CENTRE));
  const inForce = floatOf(record, UNIT) / DEVIATIONS_PER_UNIT;
  const stretch = abs(floatOf(record, DEVIATION) - inForce);
  return shift > STRAY_MAX * inForce || stretch > STRAY_MAX * inForce;
}

export function isGap(tally: i32): bool {
  return tally >= QUANTITY && call.quantities() !== 0;
}

export function observeColumns(example: i32, noise: u32): bool {
  const ids = call.idsOf(example);
  const values = call.valuesOf(example);
  const end: usize = 4 * call.nonZerosOf(example);
  const endsPeriod = call.exampleBits() % IDLE_PERIOD === 0;
  let changed = false;
  let at: usize = 0;
  for (let column = 0; column < columns; column++) {
    const record = blockOf(column);
    let tally = tallyOf(record);
    while (at < end && load<u32>(ids + at) < load<u32>(record)) at += 4;
    const isListed = at < end && load<u32>(ids + at) === load<u32>(record);
    if (isListed) tally &= ~STALE;
    else if (endsPeriod && (tally & STALE) < STALE) tally += IDLE;
    const count = tally & COUNT_MAX;
    const hasValue = isListed || !isGap(tally);
    store<i16>(record, tally + i32(hasValue && count < COUNT_MAX), 2 * TALLY);
    if (!hasValue || (count === COUNT_MAX && (noise & (SETTLED_PERIOD - 1)) !== 0)) continue;
    if (!takeValue(record, isListed ? f64(load<f32>(values + at)) : 0, count)) continue;
    adoptEstimate(column);
    changed = true;
  }
  return changed;
}
