import type { Part } from "./layout.js";

/** The bytes that parts take when placed in order from an aligned start. */
export function bytesOf(parts: readonly Part[]): number {
  return parts.reduce((end, next) => {
    const width = next.type.BYTES_PER_ELEMENT;
    return (Math.ceil(end / width) + next.length) * width;
  }, 0);
}

/** The largest size from `least` up whose parts fit in `bytes`, or `least` if none does. */
export function largestThatFits(
  bytes: number,
  least: number,
  partsFor: (size: number) => Part[],
): number {
  let low = least;
  let high = Math.max(least, bytes);
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (bytesOf(partsFor(middle)) <= bytes) low = middle;
    else high = middle - 1;
  }
  return low;
}
