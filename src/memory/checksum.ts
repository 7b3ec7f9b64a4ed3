import { imul } from "../imul.js";

/** The checksum's own place in the header, in 32-bit words. */
const CHECKSUM_WORD = 2;

export function wordsOf(bytes: Uint8Array): Uint32Array {
  return new Uint32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
}

/** Each step is invertible, so a change to any one word always changes the result. */
export function checksum(bytes: Uint8Array): number {
  const words = wordsOf(bytes);
  let sum = 1;
  for (let i = 0; i < words.length; i++) {
    if (i === CHECKSUM_WORD) continue;
    sum = imul(sum ^ words[i], 0x2c1b3c6d);
    sum ^= sum >>> 15;
  }
  return sum >>> 0;
}

/** Writes the checksum into a model's bytes, which makes them a snapshot. */
export function seal(bytes: Uint8Array): Uint8Array {
  wordsOf(bytes)[CHECKSUM_WORD] = checksum(bytes);
  return bytes;
}
