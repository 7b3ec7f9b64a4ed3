// A cell of a `Float32Array` part, by its address.

import { FLOAT32_LIMIT } from "../../../src/structures/math";
import { saturate } from "./math";

/** `saturate`, and then the rounding of a `Float32Array`. */
export function stored(value: f64): f32 {
  return f32(inline.always(saturate(value)));
}

export function read(address: usize): f64 {
  return f64(load<f32>(address));
}

export function write(address: usize, value: f64): void {
  store<f32>(address, inline.always(stored(value)));
}

/** Adds `first / divisor` to a cell, and `second / divisor` to the next. */
export function addQuotients(address: usize, first: f64, second: f64, divisor: f64): void {
  if (ASC_FEATURE_SIMD) {
    const cells = f64x2.promote_low_f32x4(v128.load64_zero(address));
    const sums = f64x2.add(cells, f64x2.div(f64x2(first, second), f64x2.splat(divisor)));
    const kept = f64x2.pmax(
      f64x2.pmin(sums, f64x2.splat(FLOAT32_LIMIT)),
      f64x2.splat(-FLOAT32_LIMIT),
    );
    v128.store64_lane(address, f32x4.demote_f64x2_zero(kept), 0);
  } else {
    write(address, read(address) + first / divisor);
    write(address + 4, read(address + 4) + second / divisor);
  }
}

/** The value, negated if the lowest bit of a hash is set. */
export function signed(value: f64, hash: u32): f64 {
  return reinterpret<f64>(reinterpret<u64>(value) ^ (u64(hash) << 63));
}

export function areFinite(start: usize, count: i32): bool {
  const exponent = reinterpret<u32>(f32(Infinity));
  for (let i = 0; i < count; i++) if ((~load<u32>(start + 4 * i) & exponent) === 0) return false;
  return true;
}
