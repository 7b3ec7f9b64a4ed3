import { imul } from "../imul.js";

/** Scrambles 32 bits, one to one (the finaliser of MurmurHash3). Returns a signed integer. */
export function mix(value: number): number {
  let bits = imul(value ^ (value >>> 16), -2048144789);
  bits = imul(bits ^ (bits >>> 13), -1028477387);
  return bits ^ (bits >>> 16);
}

/** Undoes `mix`. */
export function unmix(mixed: number): number {
  let bits = imul(mixed ^ (mixed >>> 16), 2127672349);
  bits = imul(bits ^ (bits >>> 13) ^ (bits >>> 26), -1513385405);
  return bits ^ (bits >>> 16);
}

/** A salt for the `index`-th independent hash function or random stream of a seed. */
export function salt(seed: number, index: number): number {
  return mix(mix(seed) + imul(index + 1, -1640531527));
}

/** Maps a hash to 0 up to `size` by its high bits, leaving the low ones free for a sign. */
export function reduce(hash: number, size: number): number {
  return ((hash >>> 1) * size * 4.656612873077393e-10) | 0;
}
