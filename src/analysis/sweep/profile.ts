import type { Batch } from "../../models/batch.js";
import type { Label } from "../../models/labels.js";
import { mix } from "../../structures/hash.js";
import { log } from "../../structures/math.js";
import { ConstantGuess } from "../constant-guess.js";

const BITS = 16777216;

/** What the data is like, whatever the model, in constant memory. It is given only valid batches. */
export class DataProfile {
  examples = 0;
  private readonly guess: ConstantGuess;
  /** Whether true, 1 and +1 are one class, and the rest the other. */
  private readonly areLabelsSigns: boolean;
  private readonly seen = new Int32Array(BITS / 32);
  private bitsSet = 0;

  constructor(regression: boolean, namedClasses: boolean) {
    this.guess = new ConstantGuess(regression);
    this.areLabelsSigns = !regression && !namedClasses;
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
    return this.guess.error;
  }

  private addLabel(label: Label): void {
    this.examples++;
    this.guess.add(this.areLabelsSigns ? Number(label) > 0 : label);
  }
}
