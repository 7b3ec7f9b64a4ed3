// Mirrors src/features/window.ts.

import {
  FIRST_BAND,
  HIGHEST,
  LEVEL,
  LOWEST,
  ROUGHNESS,
  SPREAD,
  TREND,
} from "../../../src/features/window";
import { FLOAT32_LIMIT } from "../../../src/structures/math";
import { read, write } from "../lib/floats";
import { squareRoot } from "../lib/math";

/** The channel in hand. Its samples are floats or doubles, by their size, and lie `stride` bytes apart. */
let first: usize = 0;
let stride: usize = 0;
let sampleBytes = 0;

function sample(index: i32): f64 {
  const at = first + stride * index;
  return sampleBytes === sizeof<f64>() ? load<f64>(at) : read(at);
}

function riseOver(index: i32, width: i32): f64 {
  return sample(index + width) - sample(index);
}

function bandOf(count: i32, width: i32): f64 {
  const places = count - 2 * width + 1;
  if (places < 1) return 0;
  let difference: f64 = 0;
  for (let i = 0; i < width; i++) difference += riseOver(i, width);
  let squares = difference * difference;
  for (let i = 0; i < places - 1; i++) {
    difference += riseOver(i + width, width) - riseOver(i, width);
    squares += difference * difference;
  }
  return squareRoot(squares / f64(places)) / f64(width);
}

function summarise(count: i32, into: usize): void {
  let sum: f64 = 0;
  let lowest = sample(0);
  let highest = lowest;
  for (let i = 0; i < count; i++) {
    const value = sample(i);
    sum += value;
    lowest = min(lowest, value);
    highest = max(highest, value);
  }
  const level = sum / f64(count);
  let squares: f64 = 0;
  let tilt: f64 = 0;
  let jumps: f64 = 0;
  for (let i = 0; i < count; i++) {
    const distance = sample(i) - level;
    squares += distance * distance;
    tilt += (f64(2 * i + 1 - count) / 2) * distance;
    if (i > 0) jumps += abs(riseOver(i - 1, 1));
  }
  store<f32>(into, f32(level), 4 * LEVEL);
  store<f32>(into, f32(squareRoot(squares / f64(count))), 4 * SPREAD);
  store<f32>(into, f32(lowest), 4 * LOWEST);
  store<f32>(into, f32(highest), 4 * HIGHEST);
  write(into + 4 * TREND, (12 * tilt) / (f64(count) * f64(count + 1)));
  write(into + 4 * ROUGHNESS, jumps / f64(max(1, count - 1)));
}

/** `count` is that of all channels together. Returns false, and writes nothing, if a sample is not finite. */
export function windowFeatures(
  samples: usize,
  bytes: i32,
  count: i32,
  channels: i32,
  bands: i32,
  into: usize,
): bool {
  first = samples;
  stride = sampleBytes = bytes;
  for (let i = 0; i < count; i++) if (!(abs(sample(i)) <= FLOAT32_LIMIT)) return false;
  stride *= channels;
  for (let channel = 0; channel < channels; channel++, first += bytes) {
    const start = into + 4 * channel * (FIRST_BAND + bands);
    summarise(count / channels, start);
    for (let band = 0; band < bands; band++) {
      write(start + 4 * (FIRST_BAND + band), bandOf(count / channels, 2 << band));
    }
  }
  return true;
}
