import { exp, sqrt } from "../../structures/math.js";
import type { Head } from "./head.js";

/** The sigmoid of this times z is within 0.01 of the normal distribution function at z. */
const LOG_ODDS_PER_PROBIT = 1.702;
const MEAN = 0;
const VARIANCE = 1;
const SQRT_HALF_PI = 1.2533141373155003;

/** φ(z) / Φ(z), the slope of log Φ, to about nine digits. */
export function inverseMillsRatio(z: number): number {
  const square = z * z;
  if (square < 9) {
    // Φ(z) = 1/2 + φ(z) (z + z³/3 + z⁵/15 + ...)
    let series = 0;
    for (let term = z, odd = 3; Math.abs(term) > 1e-11; odd += 2) {
      series += term;
      term *= square / odd;
    }
    return 1 / (SQRT_HALF_PI * exp(square / 2) + series);
  }
  // Laplace's continued fraction for φ over the tail beyond |z|.
  let ratio = Math.abs(z);
  for (let depth = 24; depth > 0; depth--) ratio = Math.abs(z) + depth / ratio;
  return z < 0 ? ratio : 1 / (2 * SQRT_HALF_PI * exp(square / 2) - 1 / ratio);
}

/** The GLM, whose marginal likelihood has a closed form: Φ(y · mean / √(1 + variance)). */
export class Probit implements Head {
  private readonly moments: Float64Array;

  constructor(moments: Float64Array) {
    this.moments = moments;
  }

  score(): number {
    return (LOG_ODDS_PER_PROBIT * this.moments[MEAN]) / sqrt(1 + this.moments[VARIANCE]);
  }

  slopes(): void {
    this.moments[MEAN] = LOG_ODDS_PER_PROBIT / sqrt(1 + this.moments[VARIANCE]);
  }

  learn(sign: number, offset: number): void {
    const spread = sqrt(1 + this.moments[VARIANCE]);
    const z = this.moments[MEAN] / spread;
    const slope = sign * inverseMillsRatio(sign * (z + offset / LOG_ODDS_PER_PROBIT));
    this.moments[MEAN] = slope / spread;
    this.moments[VARIANCE] = (-slope * z) / (spread * spread);
  }
}
