// A cell of a `Float32Array` part, by its address.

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

/** The value, negated if the lowest bit of a hash is set. */
export function signed(value: f64, hash: u32): f64 {
  return reinterpret<f64>(reinterpret<u64>(value) ^ (u64(hash) << 63));
}

export function areFinite(start: usize, count: i32): bool {
  const exponent = reinterpret<u32>(f32(Infinity));
  for (let i = 0; i < count; i++) if ((~load<u32>(start + 4 * i) & exponent) === 0) return false;
  return true;
}
