import { RECORD_BYTES } from "../../structures/columns.js";
import { mix } from "../../structures/hash.js";
import { LEVEL_BITS, LEVEL_MAX, type Packed, TAIL_SQUARES } from "./layout.js";
import { DICE_BITS, DICE_SIDES } from "./weights.js";

// Fixed-point weights have no common scale to shrink, so a cursor sweeps over them instead.
export const SWEEPS_PER_HALF_LIFE = 4;
/** The fourth root of a half. */
export const SWEEP_DECAY = 0.8408964152537145;

function decay(steps: number, bits: number): number {
  return Math.floor(steps * SWEEP_DECAY + ((bits >>> DICE_BITS) + 0.5) / DICE_SIDES);
}

/** Ages a model by one example: weights and summed squares halve once in a half-life. */
export function forget(model: Packed, halfLife: number, noise: number): void {
  const { cells, tail, state, intercepts } = model;
  const size = cells.length + tail.length;
  const lentCells = RECORD_BYTES * model.columns.sizes[1];
  const sweeps = (model.store.examples[0] * SWEEPS_PER_HALF_LIFE) / halfLife;
  const cursor = size * (sweeps - Math.floor(sweeps));
  const reached = cursor + (size * SWEEPS_PER_HALF_LIFE) / halfLife;
  for (let next = Math.floor(cursor); next + 1 <= reached; next++) {
    const at = next < size ? next : next - size;
    const bits = mix(noise + at);
    if (at < cells.length) {
      const level = cells[at] & LEVEL_MAX;
      const lowered = level > 0 && (bits & (SWEEPS_PER_HALF_LIFE - 1)) === 0 ? level - 1 : level;
      cells[at] = (decay(cells[at] >> LEVEL_BITS, bits) << LEVEL_BITS) | lowered;
    } else if (at - cells.length >= lentCells) {
      tail[at - cells.length] = decay(tail[at - cells.length], bits);
    }
  }
  const kept = 1 - Math.LN2 / halfLife;
  state[TAIL_SQUARES] *= kept;
  for (let i = 0; i < intercepts.length; i++) intercepts[i] *= kept;
}
