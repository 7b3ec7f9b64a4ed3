import { type Part, part } from "../memory/layout.js";
import type { Store } from "../memory/store.js";
import { cell, isWithin, triangle } from "./linear-algebra.js";
import { exp, sqrt } from "./math.js";

/** False for a variance that is only rounding beside the mean, or too small to divide by. */
export function isSpread(variance: number, mean: number): boolean {
  return variance > 1e-60 && variance > 1e-26 * mean * mean;
}

/** What is left of an example's weight after one more. A half-life of 0 forgets nothing. */
export function forgettingFactor(halfLife: number): number {
  return halfLife > 0 ? exp(-Math.LN2 / halfLife) : 1;
}

export function momentParts(channels: number): Part[] {
  return [
    part("covariance", Float64Array, triangle(channels)),
    part("means", Float64Array, channels),
    part("seen", Uint8Array, channels),
  ];
}

/** The weighted means and covariance of a stream's channels. */
export class Moments {
  readonly means: Float64Array;
  readonly covariance: Float64Array;
  private readonly seen: Uint8Array;

  constructor({ parts }: Store) {
    this.means = parts.means as Float64Array;
    this.covariance = parts.covariance as Float64Array;
    this.seen = parts.seen as Uint8Array;
  }

  /** Whether values within ±1e30 could have made these, as far as pairs of channels show. */
  isConsistent(): boolean {
    const { means, covariance } = this;
    for (let i = 0, at = 0; i < means.length; i++) {
      const variance = covariance[cell(i, i)];
      for (let j = 0; j <= i; j++, at++) {
        const most = 2 * variance * covariance[cell(j, j)] + 1e-200;
        if (variance < 0 || covariance[at] * covariance[at] > most) return false;
      }
    }
    return isWithin(means, -1e31, 1e31) && isWithin(covariance, -1e63, 1e63);
  }

  /** Takes the means from a row. A missing value, NaN, is read as its channel's mean. */
  centre(row: Float64Array, size: number): void {
    for (let i = 0; i < size; i++) {
      row[i] = Number.isNaN(row[i]) || !this.seen[i] ? 0 : row[i] - this.means[i];
    }
  }

  /** Starts the mean of each channel whose first value is in this row. */
  meet(row: Float64Array, size: number): void {
    for (let i = 0; i < size; i++) {
      if (this.seen[i] || Number.isNaN(row[i])) continue;
      this.means[i] = row[i];
      this.seen[i] = 1;
    }
  }

  /** Takes in a centred row that has `share` of all the weight, its own included. */
  absorb(centred: Float64Array, size: number, share: number): void {
    const { means, covariance } = this;
    const kept = 1 - share;
    for (let i = 0, at = 0; i < size; i++) {
      const pull = share * centred[i];
      means[i] += pull;
      for (let j = 0; j <= i; j++, at++) {
        covariance[at] = kept * (covariance[at] + pull * centred[j]);
      }
    }
  }

  /** 0 for a constant channel. */
  deviation(channel: number): number {
    const variance = this.covariance[cell(channel, channel)];
    return isSpread(variance, this.means[channel]) ? sqrt(variance) : 0;
  }
}
