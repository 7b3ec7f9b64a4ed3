import type { Batch } from "../../models/batch.js";
import type { Label } from "../../models/labels.js";
import { mix } from "../../structures/hash.js";
import { log, sqrt } from "../../structures/math.js";

const BITS = 16777216;

/** What the data is like, whatever the model, in constant memory. It is given only valid batches. */
export class DataProfile {
  examples = 0;
  private readonly regression: boolean;
  private readonly namedClasses: boolean;
  private readonly seen = new Int32Array(BITS / 32);
  private bitsSet = 0;
  private readonly labelCounts = new Map<Label, number>();
  private mean = 0;
  private squares = 0;

  constructor(regression: boolean, namedClasses: boolean) {
    this.regression = regression;
    this.namedClasses = namedClasses;
  }

  add({ ids, offsets, labels }: Batch<Label>): void {
    for (let i = offsets[0], end = offsets[labels.length]; i < end; i++) {
      const bit = mix(ids[i] | 0) & (BITS - 1);
      this.bitsSet += (~this.seen[bit >> 5] >>> bit) & 1;
      this.seen[bit >> 5] |= 1 << bit;
    }
    for (let i = 0; i < labels.length; i++) this.addLabel(labels[i]);
  }

  /** By linear counting. */
  get features(): number {
    return Math.round(BITS * log(BITS / Math.max(1, BITS - this.bitsSet)));
  }

  /** The error of the best constant prediction. */
  get baseline(): number {
    if (this.regression) return sqrt(this.squares / this.examples);
    return (this.examples - Math.max(...this.labelCounts.values())) / this.examples;
  }

  private addLabel(label: Label): void {
    this.examples++;
    if (this.regression) {
      const deviation = Number(label) - this.mean;
      this.mean += deviation / this.examples;
      this.squares += deviation * (Number(label) - this.mean);
      return;
    }
    const key = this.namedClasses ? label : Number(label) > 0;
    this.labelCounts.set(key, (this.labelCounts.get(key) ?? 0) + 1);
  }
}
