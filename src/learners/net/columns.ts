// Scales the columns. The prototypes are kept in scaled form, so a scale stays in force until the
// running estimate has left it well behind, and the prototypes are then converted.

import type { Example } from "../../features/example.js";
import { clamp, saturate, squash } from "../../structures/math.js";
import {
  blockOf,
  CENTRE,
  COLUMNS,
  DEVIATION,
  FILLED,
  MEAN,
  type Net,
  recordOf,
  TALLY,
  UNIT,
  valuesOf,
} from "./layout.js";

/** An input is a whole number. It is linear within a unit, which is so many mean deviations... */
export const DEVIATIONS_PER_UNIT = 2.5;
/** ...and has so many steps there, and so many more for each doubling. */
export const INPUT_STEPS = 40;
export const INPUT_MAX = 127;
/** In units: beyond what an input can hold. */
export const DISTANCE_LIMIT = 16;

/** A tally is a count of values, then of periods without one, then the mark of a numeric field. */
export const COUNT_MAX = 2047;
export const IDLE = COUNT_MAX + 1;
export const STALE = 7 * IDLE;
export const QUANTITY = 8 * IDLE;
export const IDLE_PERIOD = 512;
/** A column with a full count looks at one example in so many, a power of two. */
export const SETTLED_PERIOD = 4;

/** Later values count more, so that a wild one among the first fades with the count's square. */
export const HASTE = 2;
/** A value counts as at most so many deviations out, or as more if it adds under an eighth to them. */
export const DISTANCE_MAX = 32;
export const GROWTH_MAX = 1 / 8;
/** How far the estimate may stray from the scale in force, in deviations. */
export const STRAY_MAX = 1 / 4;

export function inputOf(value: number, centre: number, unit: number): number {
  if (unit === 0) return 0;
  const steps =
    INPUT_STEPS * squash(clamp((value - centre) / unit, -DISTANCE_LIMIT, DISTANCE_LIMIT));
  return ((clamp(steps, -INPUT_MAX, INPUT_MAX) + INPUT_MAX + 0.5) | 0) - INPUT_MAX;
}

/** The distance from the centre, in units, that an input stands for. */
function distanceOf(input: number): number {
  const size = Math.abs(input);
  const doublings = (size / INPUT_STEPS) | 0;
  const distance = (((size % INPUT_STEPS) + INPUT_STEPS) << doublings) - INPUT_STEPS;
  return (input < 0 ? -distance : distance) / INPUT_STEPS;
}

function adoptEstimate(net: Net, column: number): void {
  const { bytes, floats } = net;
  const record = recordOf(net, column);
  const start = valuesOf(net, column);
  const unit = saturate(DEVIATIONS_PER_UNIT * floats[record + DEVIATION]);
  for (let at = start; at < start + net.shape[FILLED]; at++) {
    const value = floats[record + CENTRE] + floats[record + UNIT] * distanceOf(bytes[at]);
    bytes[at] = inputOf(value, floats[record + MEAN], unit);
  }
  floats[record + CENTRE] = floats[record + MEAN];
  floats[record + UNIT] = unit;
}

/** Returns whether the estimate has strayed from the scale. */
function takeValue(floats: Float32Array, record: number, value: number, count: number): boolean {
  const share = count < COUNT_MAX ? HASTE / (count + HASTE) : 1 / COUNT_MAX;
  const deviation = floats[record + DEVIATION];
  const limit = Math.max(DISTANCE_MAX, GROWTH_MAX * count) * deviation;
  let distance = value - floats[record + MEAN];
  if (deviation > 0) distance = clamp(distance, -limit, limit);
  floats[record + MEAN] = saturate(floats[record + MEAN] + share * distance);
  floats[record + DEVIATION] = saturate(deviation + share * (Math.abs(distance) - deviation));
  const inForce = floats[record + UNIT] / DEVIATIONS_PER_UNIT;
  const shift = Math.abs(floats[record + MEAN] - floats[record + CENTRE]);
  const stretch = Math.abs(floats[record + DEVIATION] - inForce);
  return Math.max(shift, stretch) > STRAY_MAX * inForce;
}

/** Whether a column that an example does not list is missing from it. If not, it is zero. */
export function isGap(tally: number, example: Example): boolean {
  return tally >= QUANTITY && !!example.quantities;
}

/** Takes an example into the columns' estimates. Returns whether a scale has changed. */
export function observeColumns(net: Net, example: Example, noise: number): boolean {
  const { cells, words } = net;
  const { ids, values, end } = example;
  const endsPeriod = net.store.examples[0] % IDLE_PERIOD === 0;
  let changed = false;
  for (let column = 0, at = example.start; column < net.shape[COLUMNS]; column++) {
    const record = recordOf(net, column);
    const tallyAt = blockOf(net, column) + TALLY;
    while (at < end && ids[at] < words[record]) at++;
    const isListed = at < end && ids[at] === words[record];
    if (isListed) cells[tallyAt] &= ~STALE;
    else if (endsPeriod && (cells[tallyAt] & STALE) < STALE) cells[tallyAt] += IDLE;
    if (!isListed && isGap(cells[tallyAt], example)) continue;
    const count = cells[tallyAt] & COUNT_MAX;
    if (count < COUNT_MAX) cells[tallyAt]++;
    else if (noise & (SETTLED_PERIOD - 1)) continue;
    if (!takeValue(net.floats, record, isListed ? values[at] : 0, count)) continue;
    adoptEstimate(net, column);
    changed = true;
  }
  return changed;
}
