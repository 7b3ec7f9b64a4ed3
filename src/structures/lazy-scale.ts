import { type Part, part } from "../memory/layout.js";
import type { Store } from "../memory/store.js";

/** Stored weights are at most this many times their true size, far from the end of their range. */
export const SCALE_MIN = 1 / 65536;

export function lazyScalePart(): Part {
  return part("scale", Float64Array, 1);
}

export function initialiseScale(store: Store): void {
  store.parts.scale[0] = 1;
}

/**
 * L2 decay in constant time: a true weight is the stored one times a common scale. Before the
 * scale can underflow it is multiplied into the weights, which keeps the order of any heap on them.
 */
export class LazyScale {
  private readonly store: Store;
  private readonly scaledParts: readonly string[];

  /** `scaledParts` names the float parts that hold the stored weights. */
  constructor(store: Store, scaledParts: readonly string[]) {
    this.store = store;
    this.scaledParts = scaledParts;
  }

  value(): number {
    return this.store.parts.scale[0];
  }

  /** Multiplies every weight by `factor`, which is at most 1, or by 0 if it is negative. */
  shrink(factor: number): void {
    const parts = this.store.parts;
    const scale = parts.scale[0] * Math.max(factor, 0);
    parts.scale[0] = scale < SCALE_MIN ? 1 : scale;
    if (scale >= SCALE_MIN) return;
    for (let which = 0; which < this.scaledParts.length; which++) {
      const weights = parts[this.scaledParts[which]];
      for (let i = 0; i < weights.length; i++) weights[i] *= scale;
    }
  }

  isConsistent(): boolean {
    return this.value() >= SCALE_MIN && this.value() <= 1;
  }
}
