/** Merges the runs at `left` and `left + width`, but only as far as their first `kept` positions. */
function mergeRuns(
  scores: Float64Array,
  from: Int32Array,
  to: Int32Array,
  left: number,
  width: number,
  kept: number,
): void {
  const leftEnd = Math.min(left + Math.min(width, kept), from.length);
  const rightEnd = Math.min(left + width + Math.min(width, kept), from.length);
  const end = Math.min(left + Math.min(2 * width, kept), from.length);
  let first = left;
  let second = left + width;
  let at = left;
  for (; at < end && first < leftEnd && second < rightEnd; at++) {
    // Without a branch, which the processor would guess wrong half of the time.
    const takesSecond = +(scores[from[second]] > scores[from[first]]);
    to[at] = from[first + takesSecond * (second - first)];
    second += takesSecond;
    first += 1 - takesSecond;
  }
  for (; at < end; at++) to[at] = from[first < leftEnd ? first++ : second++];
}

/**
 * The positions of the `kept` highest of the first `count` scores, equal ones in their order.
 * A merge sort that drops the rest as it goes, and needs no call for a comparison.
 */
export function bestFirst(scores: Float64Array, count: number, kept: number): Int32Array {
  let order = new Int32Array(count);
  let spare = new Int32Array(count);
  for (let i = 0; i < count; i++) order[i] = i;
  for (let width = 1; width < count; width *= 2) {
    for (let left = 0; left < count; left += 2 * width) {
      mergeRuns(scores, order, spare, left, width, kept);
    }
    [order, spare] = [spare, order];
  }
  return order.subarray(0, Math.min(count, kept));
}
