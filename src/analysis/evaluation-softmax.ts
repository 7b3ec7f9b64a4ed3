import { exp } from "../structures/math.js";

const STEPS_PER_UNIT = 64;
/** Beside the likeliest class, one that is further behind than this is lost in the rounding. */
const GAP_MAX = 40;

/** `softmaxSum` to about 13 digits, at a fifth of its cost. A log loss takes it for every example. */
export class QuickSoftmax {
  private readonly shares = Float64Array.from({ length: STEPS_PER_UNIT * GAP_MAX }, (_, step) =>
    exp(-step / STEPS_PER_UNIT),
  );

  sum(scores: Float64Array, highest: number, start: number, count: number): number {
    let sum = 0;
    for (let at = start; at < start + count; at++) {
      const gap = highest - scores[at];
      if (!(gap < GAP_MAX)) continue;
      const step = (gap * STEPS_PER_UNIT) | 0;
      const rest = step / STEPS_PER_UNIT - gap;
      // Taylor's series, for what the table leaves.
      const series = 1 / 2 + rest * (1 / 6 + rest * (1 / 24 + rest * (1 / 120)));
      sum += this.shares[step] * (1 + rest * (1 + rest * series));
    }
    return sum;
  }
}
