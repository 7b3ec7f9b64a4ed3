import { mix, salt } from "./hash.js";
import { log, sqrt } from "./math.js";

/**
 * A seeded generator whose whole state is one counter, which a model keeps in its buffer.
 * The counter is a float so that it never wraps.
 */
export class Random {
  private readonly seed: number;
  private readonly counter: Float64Array;

  constructor(seed: number, counter: Float64Array = new Float64Array(1)) {
    this.seed = seed;
    this.counter = counter;
  }

  /** Uniform, above 0 and below 1. */
  uniform(): number {
    const count = this.counter[0]++;
    const bits = mix(mix(count | 0) ^ salt(this.seed, (count / 4294967296) | 0));
    return ((bits >>> 0) + 0.5) / 4294967296;
  }

  /** A whole number from 0 to `limit - 1`. */
  below(limit: number): number {
    return Math.floor(this.uniform() * limit);
  }

  /** Standard normal, by Marsaglia's polar method. */
  normal(): number {
    for (let attempt = 0; attempt < 64; attempt++) {
      const u = 2 * this.uniform() - 1;
      const v = 2 * this.uniform() - 1;
      const radius = u * u + v * v;
      if (radius < 1) return u * sqrt((-2 * log(radius)) / radius);
    }
    return 0;
  }
}
