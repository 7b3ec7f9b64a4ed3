// The same functions as src/structures/hash.ts.

import {
  GOLDEN,
  MIX_FIRST,
  MIX_SECOND,
  UNMIX_FIRST,
  UNMIX_SECOND,
} from "../../../src/structures/hash";

export function mix(value: u32): u32 {
  let bits = (value ^ (value >>> 16)) * MIX_FIRST;
  bits = (bits ^ (bits >>> 13)) * MIX_SECOND;
  return bits ^ (bits >>> 16);
}

export function unmix(mixed: u32): u32 {
  let bits = (mixed ^ (mixed >>> 16)) * UNMIX_FIRST;
  bits = (bits ^ (bits >>> 13) ^ (bits >>> 26)) * UNMIX_SECOND;
  return bits ^ (bits >>> 16);
}

/** `mix` on four lanes. */
export function mixLanes(values: v128): v128 {
  let bits = i32x4.mul(v128.xor(values, i32x4.shr_u(values, 16)), i32x4.splat(MIX_FIRST));
  bits = i32x4.mul(v128.xor(bits, i32x4.shr_u(bits, 13)), i32x4.splat(MIX_SECOND));
  return v128.xor(bits, i32x4.shr_u(bits, 16));
}

export function salt(seed: u32, index: i32): u32 {
  return mix(mix(seed) + u32(index + 1) * GOLDEN);
}

export function signOf(hash: u32): i32 {
  return 1 - ((hash & 1) << 1);
}

/** Sizes stay below 2^22, where the double product of the JS path is exact too. */
export function reduce(hash: u32, size: u32): u32 {
  return u32((u64(hash >>> 1) * u64(size)) >>> 31);
}

/** `reduce` on four lanes, of hashes whose lowest bit has been cleared. */
export function reduceLanes(even: v128, sizes: v128): v128 {
  return i32x4.shuffle(
    i64x2.extmul_low_i32x4_u(even, sizes),
    i64x2.extmul_high_i32x4_u(even, sizes),
    1,
    3,
    5,
    7,
  );
}
