import { imul } from "../imul.js";

export const MIX_FIRST = -2048144789;
export const MIX_SECOND = -1028477387;
/** The inverses of the second and the first, modulo 2^32. */
export const UNMIX_FIRST = 2127672349;
export const UNMIX_SECOND = -1513385405;
/** 2^32 over the golden ratio, whose multiples lie far apart. */
export const GOLDEN = -1640531527;

/** Scrambles 32 bits, one to one (the finaliser of MurmurHash3). Returns a signed integer. */
export function mix(value: number): number {
  let bits = imul(value ^ (value >>> 16), MIX_FIRST);
  bits = imul(bits ^ (bits >>> 13), MIX_SECOND);
  return bits ^ (bits >>> 16);
}

/** Undoes `mix`. */
export function unmix(mixed: number): number {
  let bits = imul(mixed ^ (mixed >>> 16), UNMIX_FIRST);
  bits = imul(bits ^ (bits >>> 13) ^ (bits >>> 26), UNMIX_SECOND);
  return bits ^ (bits >>> 16);
}

/** A salt for the `index`-th independent hash function or random stream of a seed. */
export function salt(seed: number, index: number): number {
  return mix(mix(seed) + imul(index + 1, GOLDEN));
}

/** An id's hash in one row of a sketch. `reduce` gives its column, and the lowest bit its sign. */
export function rowHash(id: number, sketchSalt: number, row: number): number {
  return mix(id ^ (sketchSalt + imul(row, GOLDEN)));
}

export function signOf(hash: number): number {
  return 1 - ((hash & 1) << 1);
}

/** Maps a hash to 0 up to `size` by its high bits, leaving the low ones free for a sign. */
export function reduce(hash: number, size: number): number {
  return ((hash >>> 1) * size * 4.656612873077393e-10) | 0;
}
