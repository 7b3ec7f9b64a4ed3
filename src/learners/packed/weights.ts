import { imul } from "../../imul.js";
import type { Scratch } from "../../memory/scratch.js";
import { RECORD_BYTES } from "../../structures/columns.js";
import { mix, reduce, signOf, unmix } from "../../structures/hash.js";
import { clamp } from "../../structures/math.js";
import {
  LEVEL_BITS,
  LEVEL_MAX,
  type Packed,
  TABLE_STEPS_MAX,
  TABLE_STEPS_PER_UNIT,
  TAIL_STEP,
  TAIL_STEPS_MAX,
  WAYS,
} from "./layout.js";

// Where a feature's weight lives, and how a gradient moves it. Weights are in table steps.

/** AdaGrad's sum of squares at level 0. Each level doubles it. */
export const INITIAL_SQUARES = 1 / 128;
/** Gradients and rates are whole numbers of these parts, so kernels can work in integers. */
export const GRADIENT_PARTS = 1048576;
export const RATE_PARTS = 1024;
export const SQUARE_PARTS = 16777216;
/** Its square is beyond the top level already. */
export const GRADIENT_MAX = 16;
/** A failed newcomer wears down its bucket's lightest entry, so that stale entries give way. */
export const EROSION = 1 / 32;
/** A newcomer must outweigh an entry by half as much again: its own weight is only an estimate. */
export const NEWCOMER_SHARES = 2;
export const INCUMBENT_SHARES = 3;
export const TAIL_MULTIPLIER = 0x2c1b3c6d;
/** A random word is two dice: its high half rounds the weight, and its low half the level. */
export const DICE_BITS = 16;
export const DICE_SIDES = 1 << DICE_BITS;

export function keyOf(model: Packed, id: number): number {
  return mix(id ^ model.keySalt);
}

function bucketOf(model: Packed, key: number, output: number): number {
  return WAYS * (output * model.buckets + reduce(key, model.buckets));
}

/** The key's entry in a bucket, or -1. */
export function entryOf(keys: Int32Array, bucket: number, key: number): number {
  if (keys[bucket] === key) return bucket;
  if (keys[bucket + 1] === key) return bucket + 1;
  if (keys[bucket + 2] === key) return bucket + 2;
  return keys[bucket + 3] === key ? bucket + 3 : -1;
}

/** Cells that are lent to the columns pass their features on to the tail's second half. */
function tailCellOf(model: Packed, key: number, output: number): number {
  const length = model.tail.length;
  const cell = reduce(imul(key + output, TAIL_MULTIPLIER), length);
  return cell < RECORD_BYTES * model.columns.sizes[1] ? cell + (length >> 1) : cell;
}

export function stepsOf(model: Packed, key: number, output: number): number {
  const entry = entryOf(model.keys, bucketOf(model, key, output), key);
  if (entry >= 0) return model.cells[entry] >> LEVEL_BITS;
  return (signOf(key) * TAIL_STEP * model.tail[tailCellOf(model, key, output)]) | 0;
}

export function eachPackedWeight(
  model: Packed,
  output: number,
  visit: (id: number, weight: number) => void,
): void {
  const entries = WAYS * model.buckets;
  for (let entry = output * entries; entry < (output + 1) * entries; entry++) {
    const steps = model.cells[entry] >> LEVEL_BITS;
    if (steps !== 0)
      visit((unmix(model.keys[entry]) ^ model.keySalt) >>> 0, steps / TABLE_STEPS_PER_UNIT);
  }
}

/** The sum of a prepared example's values times their weights, in table steps. */
export function weightedSum(model: Packed, features: Scratch, output: number): number {
  const { words: keys, doubles: values, count } = features;
  // Alternate terms go to two sums, as they go to the two lanes of the kernel.
  let sum = 0;
  let otherSum = 0;
  for (let i = 0; i < count; i++) {
    const next = sum + stepsOf(model, keys[i], output) * values[i];
    sum = otherSum;
    otherSum = next;
  }
  return sum + otherSum;
}

/** The first entry of least magnitude. */
function lightestEntry(cells: Int16Array, bucket: number): number {
  let least = Math.abs(cells[bucket] >> LEVEL_BITS) << 2;
  for (let way = 1; way < WAYS; way++) {
    const ahead = ((Math.abs(cells[bucket + way] >> LEVEL_BITS) << 2) | way) - least;
    least += ahead & (ahead >> 31);
  }
  return bucket + (least & 3);
}

/** An entry that loses its place takes its tail cell halfway to its weight. */
function retire(model: Packed, key: number, output: number, steps: number, bits: number): void {
  const cell = tailCellOf(model, key, output);
  const parts = 2 * TAIL_STEP;
  const sum = TAIL_STEP * model.tail[cell] + signOf(key) * steps + (bits & (parts - 1));
  model.tail[cell] = clamp(Math.floor(sum / parts), -TAIL_STEPS_MAX, TAIL_STEPS_MAX);
}

/** AdaGrad, with the weight and the level both rounded at random so that neither is biased. */
function move(model: Packed, key: number, output: number, gradientParts: number): void {
  const { keys, cells, tail, step } = model;
  const gradient = gradientParts / GRADIENT_PARTS;
  const bits = key ^ step.noise;
  const weightDice = ((bits >>> DICE_BITS) + 0.5) / DICE_SIDES;
  const levelDice = ((bits & (DICE_SIDES - 1)) + 0.5) / DICE_SIDES;
  const bucket = bucketOf(model, key, output);
  const entry = entryOf(keys, bucket, key);

  let level = entry < 0 ? 0 : cells[entry] & LEVEL_MAX;
  let squares = (gradient * gradient) / INITIAL_SQUARES;
  while (level < LEVEL_MAX && squares > levelDice * (1 << level)) squares -= 1 << level++;
  const rate = (step.tableRate * (level & 1 ? Math.SQRT1_2 : 1)) >> (level >> 1);
  const change = (gradient * Math.min(rate, step.tableRateMax)) / RATE_PARTS;

  const cell = entry < 0 ? tailCellOf(model, key, output) : 0;
  const before = entry < 0 ? signOf(key) * TAIL_STEP * tail[cell] : cells[entry] >> LEVEL_BITS;
  const steps =
    clamp(before + Math.floor(change + weightDice), -TABLE_STEPS_MAX, TABLE_STEPS_MAX) | 0;
  if (entry >= 0) {
    cells[entry] = (steps << LEVEL_BITS) | level;
    return;
  }
  const lightest = lightestEntry(cells, bucket);
  const incumbent = cells[lightest] >> LEVEL_BITS;
  if (NEWCOMER_SHARES * Math.abs(steps) > INCUMBENT_SHARES * Math.abs(incumbent)) {
    if (incumbent !== 0) retire(model, keys[lightest], output, incumbent, bits);
    keys[lightest] = key;
    cells[lightest] = (steps << LEVEL_BITS) | level;
    return;
  }
  const tailChange = signOf(key) * Math.floor((gradient * step.tailRate) / RATE_PARTS + weightDice);
  tail[cell] = clamp(tail[cell] + tailChange, -TAIL_STEPS_MAX, TAIL_STEPS_MAX);
  step.tailSquares += Math.floor(gradient * gradient * SQUARE_PARTS);
  if (incumbent !== 0 && Math.abs(change) * EROSION > levelDice) {
    cells[lightest] -= (incumbent > 0 ? 1 : -1) << LEVEL_BITS;
  }
}

/** Moves the weight of every `stride`-th feature, by a gradient of `factor` times its value. */
export function moveWeights(
  model: Packed,
  features: Scratch,
  output: number,
  stride: number,
  factor: number,
): void {
  const { words: keys, doubles: values, count } = features;
  const step = model.step;
  for (let i = reduce(mix(step.noise), stride); i < count; i += stride) {
    const gradient = (clamp(factor * values[i], -GRADIENT_MAX, GRADIENT_MAX) * GRADIENT_PARTS) | 0;
    step.probe += ((imul(keys[i], step.probeSigns) >> 31) | 1) * gradient;
    move(model, keys[i], output, gradient);
  }
}
