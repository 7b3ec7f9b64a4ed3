/** A bin spans 1/128 of a doubling of a score, for magnitudes from 2^-20 to 2^12. */
const BIN_SHIFT = 16;
const FIRST_BIN = (127 - 20) << 7;
const BINS_PER_SIGN = 32 << 7;

/** The area under the ROC curve, from counts of scores in fixed bins. Ties in a bin count half. */
export class AucCounter {
  /** Negatives and positives of each bin, from the lowest score up. */
  private readonly counts = new Float64Array(4 * BINS_PER_SIGN);
  private readonly float = new Float32Array(1);
  private readonly bits = new Int32Array(this.float.buffer);

  add(score: number, isPositive: boolean): void {
    this.float[0] = Math.abs(score);
    const step = Math.min(BINS_PER_SIGN - 1, Math.max(0, (this.bits[0] >> BIN_SHIFT) - FIRST_BIN));
    const bin = score < 0 ? BINS_PER_SIGN - 1 - step : BINS_PER_SIGN + step;
    this.counts[2 * bin + (isPositive ? 1 : 0)]++;
  }

  /** `null` until both classes have appeared. */
  area(): number | null {
    let negatives = 0;
    let positives = 0;
    let orderedPairs = 0;
    for (let at = 0; at < this.counts.length; at += 2) {
      orderedPairs += this.counts[at + 1] * (negatives + this.counts[at] / 2);
      negatives += this.counts[at];
      positives += this.counts[at + 1];
    }
    return negatives > 0 && positives > 0 ? orderedPairs / (negatives * positives) : null;
  }
}
