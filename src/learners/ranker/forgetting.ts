import { mix } from "../../structures/hash.js";
import { clamp } from "../../structures/math.js";
import { meanOf, packCell, varianceOf } from "./cells.js";
import {
  CURSOR,
  SHORTFALL,
  SHORTFALL_EXAMPLES,
  SHORTFALL_SQUARES,
  type Weights,
} from "./layout.js";

const SWEEPS_PER_HALF_LIFE = 4;
/** The fourth root of a half. */
const SWEEP_DECAY = 0.8408964152537145;
/**
 * Unless it is given, the half-life is this share of the examples so far: early rewards were judged
 * by a model that knew little, and an item that they wrote off deserves another try.
 */
const HALF_LIFE_SHARE = 0.5;
const HALF_LIFE_MIN = 1024;
/** In examples for each cell. The least bounds a sweep's work; the most frees cells gone stale. */
const HALF_LIFE_MIN_PER_CELL = 1 / 32;
const HALF_LIFE_MAX_PER_CELL = 16;

/** The shortfall's usual size is taken over this many examples, so that rewards may come in runs. */
const USUAL_EXAMPLES = 4000;
/** A shortfall of this many times its usual size says that the world has changed. */
const ALARMING_SHORTFALL = 3;
/** The half-life for as long as that lasts. */
const ALARMED_HALF_LIFE = 60;
const ALARMED_HALF_LIFE_MIN_PER_CELL = 1 / 1024;

/** Takes in by how much a reward fell short of the expected one, which may be negative. */
export function noteShortfall({ state, store }: Weights, shortfall: number): void {
  const recent = (1 - 1 / SHORTFALL_EXAMPLES) * state[SHORTFALL] + shortfall;
  const count = Math.min(store.examples[0] + 1, USUAL_EXAMPLES);
  state[SHORTFALL] = recent;
  state[SHORTFALL_SQUARES] += (recent * recent - state[SHORTFALL_SQUARES]) / count;
}

function isAlarmed(state: Float64Array): boolean {
  const times = state[SHORTFALL] / ALARMING_SHORTFALL;
  return times > 0 && times * times > state[SHORTFALL_SQUARES] + 1;
}

function halfLifeOf({ store, cells, state }: Weights): number {
  if (store.settings.halfLife > 0) return store.settings.halfLife;
  if (isAlarmed(state)) {
    return Math.max(ALARMED_HALF_LIFE, ALARMED_HALF_LIFE_MIN_PER_CELL * cells.length);
  }
  const grown = clamp(
    HALF_LIFE_SHARE * store.examples[0],
    HALF_LIFE_MIN_PER_CELL * cells.length,
    HALF_LIFE_MAX_PER_CELL * cells.length,
  );
  return Math.max(HALF_LIFE_MIN, grown);
}

/** The evidence counts for less and the prior as before, so a weight grows unsure before it fades. */
function aged(cell: number, noise: number): number {
  const evidence = SWEEP_DECAY / varianceOf(cell);
  const precision = 1 - SWEEP_DECAY + evidence;
  return packCell(cell, (meanOf(cell) * evidence) / precision, 1 / precision, noise);
}

/** Ages the weights by one example. A cursor sweeps over them, four times in a half-life. */
export function forget(weights: Weights, noise: number): void {
  const { cells, state } = weights;
  const reached = state[CURSOR] + (cells.length * SWEEPS_PER_HALF_LIFE) / halfLifeOf(weights);
  for (let next = Math.floor(state[CURSOR]); next + 1 <= reached; next++) {
    const at = next < cells.length ? next : next - cells.length;
    if (cells[at] !== 0) cells[at] = aged(cells[at], mix(noise + at));
  }
  state[CURSOR] = reached < cells.length ? reached : reached - cells.length;
}
