import { imul } from "../imul.js";
import { CHECKSUM_OFFSET } from "./header.js";

const CHECKSUM_WORD = CHECKSUM_OFFSET >> 2;
export const CHECKSUM_MULTIPLIER = 0x2c1b3c6d;
export const CHECKSUM_SHIFT = 15;

export function wordsOf(bytes: Uint8Array): Uint32Array {
  return new Uint32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
}

/**
 * Each step is invertible, so a change to any one word always changes the result. `opening` is
 * read in place of the first words.
 */
export function checksum(bytes: Uint8Array, opening?: Uint32Array): number {
  const words = wordsOf(bytes);
  const replaced = opening ? opening.length : 0;
  let sum = 1;
  for (let i = 0; i < words.length; i++) {
    if (i === CHECKSUM_WORD) continue;
    sum = imul(sum ^ (i < replaced ? (opening as Uint32Array) : words)[i], CHECKSUM_MULTIPLIER);
    sum ^= sum >>> CHECKSUM_SHIFT;
  }
  return sum >>> 0;
}

/** Writes the checksum into a model's bytes, which makes them a snapshot. */
export function seal<Bytes extends Uint8Array>(bytes: Bytes): Bytes {
  wordsOf(bytes)[CHECKSUM_WORD] = checksum(bytes);
  return bytes;
}
