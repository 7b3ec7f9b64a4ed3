// Mirrors src/structures/columns.ts. A record is addressed by its first byte.

import {
  ALWAYS_PRESENT,
  DENSE,
  DEVIATION,
  LARGE,
  MEAN,
  MISSING_BEYOND,
  PRESENCE_BITS,
  QUANTITY_AGE,
  RECORD_BYTES,
  RECORDS_MAX,
  SCALED_MAX,
  SQUASHED_BEYOND,
  STANDARD_DEVIATION,
  TALLY,
} from "../../../src/structures/columns";
import { areFinite } from "./floats";
import { limited, squash } from "./math";

export function isDense(record: usize): bool {
  return load<u32>(record, 4 * TALLY) >= DENSE;
}

export function storedAge(record: usize): i32 {
  return (load<u32>(record, 4 * TALLY) & ~DENSE) >>> PRESENCE_BITS;
}

export function isQuantity(record: usize): bool {
  return storedAge(record) > QUANTITY_AGE;
}

export function isAlwaysPresent(record: usize): bool {
  return (load<u32>(record, 4 * TALLY) & ALWAYS_PRESENT) === ALWAYS_PRESENT;
}

export function presenceOf(record: usize): f64 {
  return f64(load<u32>(record, 4 * TALLY) & ALWAYS_PRESENT) / ALWAYS_PRESENT;
}

export function mean(record: usize): f64 {
  return load<f32>(record, 4 * MEAN);
}

export function deviation(record: usize): f64 {
  return load<f32>(record, 4 * DEVIATION);
}

export function typicalSize(record: usize): f64 {
  return abs(mean(record)) + deviation(record);
}

export function isScaled(record: usize): bool {
  return isDense(record) || typicalSize(record) > LARGE;
}

export function varies(record: usize): bool {
  // The bits of a float that is no NaN say so too, and a board compares those faster.
  return load<i32>(record, 4 * DEVIATION) > 0;
}

export function isZeroFar(record: usize): bool {
  return abs(mean(record)) > MISSING_BEYOND * (STANDARD_DEVIATION * deviation(record));
}

export function scaleValue(record: usize, value: f64): f64 {
  const dense = isDense(record);
  if (dense && (!varies(record) || (value === 0 && isZeroFar(record)))) return 0;
  const scaled = dense
    ? (value - mean(record)) / (STANDARD_DEVIATION * deviation(record))
    : value / typicalSize(record);
  return inline.always(
    limited(SQUASHED_BEYOND * inline.always(squash(scaled / SQUASHED_BEYOND)), SCALED_MAX),
  );
}

export function seek(ids: usize, count: u32, strideBytes: usize, id: u32): u32 {
  let low: u32 = 0;
  let high = count;
  while (low < high) {
    const middle = (low + high) >> 1;
    const below = load<u32>(ids + strideBytes * middle) < id;
    low = select(middle + 1, low, below);
    high = select(high, middle, below);
  }
  return low;
}

/** The address of the first of some ascending ids that is not below `id`, or their end. */
export function skipBelow(start: usize, end: usize, id: u32): usize {
  let at = start;
  if (ASC_FEATURE_SIMD) {
    // Eight at a time, so that a short way has no branch to mispredict.
    for (let below = 8; below === 8 && at < end; at += 4 * below) {
      const first = i32x4.lt_u(v128.load(at), i32x4.splat(id));
      const second = i32x4.lt_u(v128.load(at, 16), i32x4.splat(id));
      below = ctz(~i16x8.bitmask(i16x8.narrow_i32x4_s(first, second)));
    }
  } else while (at < end && load<u32>(at) < id) at += 4;
  return min(at, end);
}

export function recordsMax(lenderBytes: u32): u32 {
  return min<u32>(RECORDS_MAX, lenderBytes / (2 * RECORD_BYTES));
}

export function areColumnsConsistent(records: usize, lenderBytes: u32, sizes: usize): bool {
  const room = u32(load<u16>(sizes, 2));
  if (load<u16>(sizes) > room || room > recordsMax(lenderBytes)) return false;
  const end = records + RECORD_BYTES * load<u16>(sizes);
  for (let record = records; record < end; record += RECORD_BYTES) {
    if (record > records && load<u32>(record - RECORD_BYTES) >= load<u32>(record)) return false;
    if (!areFinite(record + 4 * MEAN, 2) || deviation(record) < 0) return false;
  }
  return true;
}
