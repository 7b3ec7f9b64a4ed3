import { Random } from "../../src/structures/random.js";
import type { Rows } from "./data.js";
import { mean } from "./report.js";

/** Occurrences of items in order, each with the stream that it belongs to: 1 or 0. */
export interface Events {
  ids: Uint32Array;
  sides: Uint8Array;
}

/** Zipf popularity, and for each item a log ratio between the streams from a Laplace of scale 1.5. */
export function skewedEvents(count: number, items: number, seed = 1): Events {
  const random = new Random(seed);
  const shares = Array.from({ length: items }, () => {
    return 1 / (1 + (random.uniform() / random.uniform()) ** 1.5);
  });
  const ids = Uint32Array.from({ length: count }, () => Math.floor(items ** random.uniform()));
  return { ids, sides: Uint8Array.from(ids, (id) => Number(random.uniform() < shares[id])) };
}

/** The features of the positive rows as one stream, and those of the rest as the other. */
export function eventsOfRows({ ids, offsets, labels }: Rows): Events {
  const sides = new Uint8Array(ids.length);
  for (const [i, label] of labels.entries())
    sides.fill(Number(label > 0), offsets[i], offsets[i + 1]);
  return { ids, sides };
}

/** How often each item occurs on side 0 and on side 1. */
export class ExactCounts<Key> {
  readonly counts = new Map<Key, [number, number]>();
  readonly totals = [0, 0];

  /** One example, with all of its items. */
  add(keys: Iterable<Key>, side: number): void {
    this.totals[side]++;
    for (const key of keys) {
      const counts = this.counts.get(key) ?? [0, 0];
      if (counts[0] + counts[1] === 0) this.counts.set(key, counts);
      counts[side]++;
    }
  }

  /** With one added to each count. */
  logRatio(key: Key): number {
    const [zeros, ones] = this.counts.get(key) ?? [0, 0];
    return Math.log(((ones + 1) / (zeros + 1)) * (this.totals[0] / this.totals[1]));
  }

  /** With a half added to each cell of the two-by-two table. */
  logRelativeRisk(key: Key): number {
    const [zeros, ones] = this.counts.get(key) ?? [0, 0];
    const risk = (outliers: number, inliers: number) => (outliers + 0.5) / (outliers + inliers + 1);
    return Math.log(risk(ones, zeros) / risk(this.totals[1] - ones, this.totals[0] - zeros));
  }
}

export function correlation(xs: number[], ys: number[]): number {
  const [a, b] = [xs, ys].map((values) => {
    const centre = mean(values);
    return values.map((value) => value - centre);
  });
  const product = (u: number[], v: number[]) => mean(u.map((value, i) => value * v[i]));
  return product(a, b) / Math.sqrt(product(a, a) * product(b, b));
}
