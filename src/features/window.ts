// Turns a window of sensor samples into a fixed list of numbers. It uses no trigonometry and no
// buffer, so it gives the same bits on every engine and needs no memory of its own.

import { fail, show } from "../errors.js";
import { readOption, whole } from "../memory/options.js";
import { FLOAT32_LIMIT, saturate, sqrt } from "../structures/math.js";

export interface WindowOptions {
  /** How many values each sample has, one after another: 3 for x, y, z, x, y, z. 1 by default. */
  channels?: number;
  /** How many octaves of frequency to measure, from the highest down. 4 by default. */
  bands?: number;
  /** An array of the result's length, which is filled and returned in place of a new one. */
  into?: Float32Array;
}

/** A channel's features, by their positions. Its bands follow. */
export const LEVEL = 0;
export const SPREAD = 1;
export const LOWEST = 2;
export const HIGHEST = 3;
export const TREND = 4;
export const ROUGHNESS = 5;
export const FIRST_BAND = 6;

export const CHANNELS = /* @__PURE__ */ whole("channels", 1, 1, 4096);
export const BANDS = /* @__PURE__ */ whole("bands", 4, 0, 16);

function requireSamples(samples: ArrayLike<number>, channels: number): void {
  if (typeof samples !== "object" || !samples || !(samples.length > 0)) {
    fail("INVALID_EXAMPLE", `the samples are ${show(samples)}: give an array of numbers`);
  }
  if (samples.length % channels !== 0) {
    fail(
      "INVALID_EXAMPLE",
      `there are ${samples.length} values for ${channels} channels: give as many for each`,
    );
  }
  for (let i = 0; i < samples.length; i++) {
    if (typeof samples[i] !== "number" || !(Math.abs(samples[i]) <= FLOAT32_LIMIT)) {
      fail(
        "INVALID_EXAMPLE",
        `value ${i} of the window is ${show(samples[i])}: give a finite number`,
      );
    }
  }
}

/** The root mean square difference between the means of two neighbouring runs of `width` samples. */
function bandOf(samples: ArrayLike<number>, first: number, stride: number, width: number): number {
  const places = samples.length / stride - 2 * width + 1;
  const span = width * stride;
  let difference = 0;
  if (places < 1) return 0;
  for (let at = first; at < first + span; at += stride)
    difference += samples[at + span] - samples[at];
  let squares = difference * difference;
  for (let at = first; at + 2 * span < samples.length; at += stride) {
    difference += samples[at + 2 * span] - samples[at + span] - (samples[at + span] - samples[at]);
    squares += difference * difference;
  }
  return sqrt(squares / places) / width;
}

/** Writes a channel's features before its bands, from `start` on. */
function summarise(
  samples: ArrayLike<number>,
  first: number,
  stride: number,
  into: Float32Array,
  start: number,
): void {
  const count = samples.length / stride;
  let sum = 0;
  let lowest = samples[first];
  let highest = lowest;
  for (let at = first; at < samples.length; at += stride) {
    sum += samples[at];
    lowest = Math.min(lowest, samples[at]);
    highest = Math.max(highest, samples[at]);
  }
  const level = sum / count;
  let squares = 0;
  let tilt = 0;
  let jumps = 0;
  for (let at = first, time = (1 - count) / 2; at < samples.length; at += stride, time++) {
    squares += (samples[at] - level) * (samples[at] - level);
    tilt += time * (samples[at] - level);
    if (at > first) jumps += Math.abs(samples[at] - samples[at - stride]);
  }
  into[start + LEVEL] = level;
  into[start + SPREAD] = sqrt(squares / count);
  into[start + LOWEST] = lowest;
  into[start + HIGHEST] = highest;
  // The times' squares add up to (count - 1) count (count + 1) / 12.
  into[start + TREND] = saturate((12 * tilt) / (count * (count + 1)));
  into[start + ROUGHNESS] = saturate(jumps / Math.max(1, count - 1));
}

/**
 * For each channel in turn: its mean, standard deviation, lowest and highest value, the rise of the
 * best straight line, the mean jump between samples, and the strength of each band of frequency.
 */
export function windowFeatures(
  samples: ArrayLike<number>,
  options: WindowOptions = {},
): Float32Array {
  if (typeof options !== "object" || !options) {
    fail("INVALID_OPTION", `the options are ${show(options)}: give an object of named options`);
  }
  for (const name in options) {
    if (name !== "channels" && name !== "bands" && name !== "into") {
      fail(
        "INVALID_OPTION",
        `windowFeatures() has no option "${name}": it takes channels, bands, into`,
      );
    }
  }
  const channels = readOption(CHANNELS, options.channels);
  const bands = readOption(BANDS, options.bands);
  const length = channels * (FIRST_BAND + bands);
  const into = options.into === undefined ? new Float32Array(length) : options.into;
  if (!(into instanceof Float32Array) || into.length !== length) {
    fail("INVALID_OPTION", `into is ${show(into)}: give a Float32Array of length ${length}`);
  }
  requireSamples(samples, channels);
  for (let channel = 0; channel < channels; channel++) {
    const start = channel * (FIRST_BAND + bands);
    summarise(samples, channel, channels, into, start);
    for (let band = 0; band < bands; band++) {
      into[start + FIRST_BAND + band] = saturate(bandOf(samples, channel, channels, 2 << band));
    }
  }
  return into;
}
