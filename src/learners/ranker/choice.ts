import { mix } from "../../structures/hash.js";
import { exp, sigmoid, sqrt } from "../../structures/math.js";
import { argMax } from "../../structures/scores.js";
import type { Features } from "./features.js";
import type { Slate } from "./slate.js";

// An item's hope is the mean of its log odds plus some deviations. The highest hope is the likeliest
// pick, and any other is less likely by how many of its own deviations it lies behind.

/** Deviations of hope: the first always, and the second as far as the best item is likely to fail. */
const OPTIMISM = 0.5;
const OPTIMISM_WHEN_FAILING = 1;
/** An item this many deviations behind is 1/e as likely as the first. */
const TEMPERATURE = 0.1;
/** Shared by all items, and halved at `TAIL_WIDTH` deviations behind, so that none has no chance. */
const TAIL_SHARE = 0.05;
const TAIL_WIDTH = 0.5;
/** An item without features has no variance of its own. */
const DEVIATION_MIN = 1e-3;
/** Values that differ by this much give another draw. */
const VALUE_RESOLUTION = 1 / 1048576;

/** Replaces a scored slate's `means` by the items' chances, which add up to what is returned. */
function weighItems({ means: hopes, variances: deviations, itemCount }: Slate): number {
  const failing = sigmoid(-hopes[argMax(hopes, 0, itemCount)]);
  const optimism = OPTIMISM + OPTIMISM_WHEN_FAILING * failing;
  for (let i = 0; i < itemCount; i++) {
    deviations[i] = Math.max(DEVIATION_MIN, sqrt(deviations[i]));
    hopes[i] += optimism * deviations[i];
  }
  const highest = hopes[argMax(hopes, 0, itemCount)];
  let total = 0;
  for (let i = 0; i < itemCount; i++) {
    const behind = (highest - hopes[i]) / deviations[i];
    const tail = TAIL_SHARE / itemCount / (1 + (behind * behind) / (TAIL_WIDTH * TAIL_WIDTH));
    hopes[i] = exp(-behind / TEMPERATURE) + tail;
    total += hopes[i];
  }
  return total;
}

/** The item on which a number from 0 to 1 falls. Uses up the slate's `means` and `variances`. */
export function pick(slate: Slate, uniform: number): { index: number; probability: number } {
  const total = weighItems(slate);
  const chances = slate.means;
  let index = 0;
  for (let rest = uniform * total; index < slate.itemCount - 1 && rest >= chances[index]; index++) {
    rest -= chances[index];
  }
  return { index, probability: chances[index] / total };
}

/** Takes features into a hash. */
export function fingerprint(start: number, { ids, values, count }: Features): number {
  let hash = mix(start + count);
  for (let i = 0; i < count; i++)
    hash = mix((hash ^ ids[i]) + ((values[i] / VALUE_RESOLUTION) | 0));
  return hash;
}
