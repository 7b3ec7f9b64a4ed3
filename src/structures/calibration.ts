import { logisticResidual } from "./loss.js";
import { clamp, exp } from "./math.js";
import { argMax } from "./scores.js";

// A classifier's scores are multiplied by a gain, which is itself learned by gradient descent on
// the log loss of what was predicted. It changes no verdict, only how sure each is.

export const GAIN_MIN = 1 / 16;
export const GAIN_MAX = 8;
/** The share that a gradient of 1 moves the gain by: a lasting part, and one that fades. */
export const GAIN_RATE = 0.01;
export const EARLY_GAIN_RATE = 2;
export const EARLY_GAIN_EXAMPLES = 32;
export const GAIN_GRADIENT_MAX = 4;
/** A model that fits noise grows bolder all the time, and a gain that follows it lags. */
export const BOLDNESS_COST = 1.15;

/** How much larger scores would have lowered an example's loss. Below 0, they were too bold. */
export function timidityOf(scores: Float64Array, target: number, isBinary: boolean): number {
  if (isBinary) return logisticResidual(scores[0], target) * scores[0];
  const highest = scores[argMax(scores)];
  let total = 0;
  let expected = 0;
  for (let k = 0; k < scores.length; k++) {
    const share = exp(scores[k] - highest);
    total += share;
    expected += share * scores[k];
  }
  return scores[target] - expected / total;
}

export function nextGain(gain: number, timidity: number, examples: number): number {
  const gradient = timidity < 0 ? BOLDNESS_COST * timidity : timidity;
  const rate = GAIN_RATE + EARLY_GAIN_RATE / (examples + EARLY_GAIN_EXAMPLES);
  const change = rate * clamp(gradient, -GAIN_GRADIENT_MAX, GAIN_GRADIENT_MAX);
  return clamp(gain * (1 + change), GAIN_MIN, GAIN_MAX);
}
