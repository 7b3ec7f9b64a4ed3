import type { Label } from "../models/labels.js";
import { sqrt } from "../structures/math.js";

/** The error of the best answer that ignores the input: the commonest class, or the mean. */
export class ConstantGuess {
  private readonly regression: boolean;
  private readonly counts = new Map<Label, number>();
  private commonest = 0;
  private examples = 0;
  private mean = 0;
  private squares = 0;

  constructor(regression: boolean) {
    this.regression = regression;
  }

  add(label: Label): void {
    this.examples++;
    if (this.regression) {
      const deviation = Number(label) - this.mean;
      this.mean += deviation / this.examples;
      this.squares += deviation * (Number(label) - this.mean);
      return;
    }
    const count = (this.counts.get(label) ?? 0) + 1;
    this.counts.set(label, count);
    this.commonest = Math.max(this.commonest, count);
  }

  /** An error rate, or an RMSE. */
  get error(): number {
    if (this.regression) return sqrt(this.squares / this.examples);
    return (this.examples - this.commonest) / this.examples;
  }
}
