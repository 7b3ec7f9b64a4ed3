// Mirrors src/learners/personal/weights.ts. An entry is addressed by its first byte.

import {
  ENTRY_BYTES,
  EVIDENCE,
  PRECISION,
  TAIL_PRECISION,
  VARIANCE,
} from "../../../src/learners/personal/layout";
import {
  NOISE_VALUES,
  PRECISION_MAX,
  PRECISION_MIN,
  PROBES,
  TAIL_STEPS_MAX,
  TAIL_STEPS_PER_UNIT,
  WEIGHT_MAX,
} from "../../../src/learners/personal/weights";
import { exampleBits, seed } from "../lib/call";
import { read } from "../lib/floats";
import { mix, salt, signOf } from "../lib/hash";
import { rankFeature } from "../lib/listing";
import { clamp, limited } from "../lib/math";
import { featureCount, featureValue, idOf, moving } from "./features";
import { arena, entries, locate, setState, state, tailAt, tailBytes } from "./layout";

/** Of the weight that was last looked up. */
export let evidence: f64 = 0;
export let precision: f64 = 0;
export let variance: f64 = 0;

let ownSalt: u32 = 0;
let priorPrecision: f64 = 0;

export function openWeights(): void {
  locate();
  ownSalt = salt(seed(), 0);
  priorPrecision = 1 / state(VARIANCE);
}

function hashOf(id: u32, output: i32): u32 {
  return mix(mix(id ^ ownSalt) + output);
}

export function entryAt(hash: u32, output: i32, probe: i32): usize {
  return arena() + ENTRY_BYTES * (output * entries + (((hash >>> 1) + probe) % u32(entries)));
}

export function precisionAt(entry: usize): f64 {
  return read(entry + 4 * PRECISION);
}

export function isTaken(entry: usize): bool {
  return load<f32>(entry, 4 * PRECISION) !== 0;
}

function cellOf(hash: u32): usize {
  return tailAt + ((hash >>> 1) % u32(tailBytes));
}

function addToTail(id: u32, output: i32, weight: f64, offset: f64): void {
  const hash = hashOf(id, output);
  const steps = floor((hash & 1 ? -weight : weight) * TAIL_STEPS_PER_UNIT + offset);
  const sum = f64(i32(load<i8>(cellOf(hash)))) + steps;
  store<i8>(cellOf(hash), i32(limited(sum, TAIL_STEPS_MAX)));
}

function varianceAt(given: f64): f64 {
  return 1 / (given + priorPrecision);
}

/** Returns the feature's entry, or 0 if it is in the tail. */
export function lookUp(id: u32, output: i32): usize {
  const hash = hashOf(id, output);
  for (let probe = 0; probe < PROBES && probe < entries; probe++) {
    const entry = entryAt(hash, output, probe);
    if (load<u32>(entry) !== id || !isTaken(entry)) continue;
    evidence = read(entry + 4 * EVIDENCE);
    precision = precisionAt(entry);
    variance = varianceAt(precision);
    return entry;
  }
  precision = state(TAIL_PRECISION);
  variance = varianceAt(precision);
  evidence = f64(signOf(hash) * i32(load<i8>(cellOf(hash)))) / TAIL_STEPS_PER_UNIT / variance;
  return 0;
}

export function weightAt(entry: usize): f64 {
  return read(entry + 4 * EVIDENCE) * varianceAt(precisionAt(entry));
}

export function setEntry(entry: usize, weight: f64, given: f64): void {
  const kept = clamp(given, PRECISION_MIN, PRECISION_MAX);
  store<f32>(entry, f32(limited(weight, WEIGHT_MAX) / varianceAt(kept)), 4 * EVIDENCE);
  store<f32>(entry, f32(kept), 4 * PRECISION);
}

function promote(id: u32, output: i32, weight: f64, given: f64): bool {
  const hash = hashOf(id, output);
  let least = (weight * weight) / varianceAt(given);
  let weakest: usize = 0;
  for (let probe = 0; probe < PROBES && probe < entries; probe++) {
    const entry = entryAt(hash, output, probe);
    const strength = weightAt(entry) * read(entry + 4 * EVIDENCE);
    if (strength >= least) continue;
    least = strength;
    weakest = entry;
  }
  if (weakest === 0) return false;
  store<i8>(cellOf(hash), 0);
  addToTail(load<u32>(weakest), output, weightAt(weakest), 0.5);
  store<u32>(weakest, id);
  setEntry(weakest, weight, given);
  return true;
}

export function drawOf(index: i32): f64 {
  return f64(i32(hashOf(exampleBits(), index) & (NOISE_VALUES - 1))) / NOISE_VALUES;
}

export function shareOf(curvature: f64, otherSpread: f64): f64 {
  return 1 / (1 + curvature * max(0.0, otherSpread));
}

export function moveWeights(output: i32, residual: f64, curvature: f64, spread: f64): void {
  let tailGain: f64 = 0;
  for (let i = 0; i < moving; i++) {
    const value = featureValue(i);
    if (value === 0) continue;
    const entry = lookUp(idOf(i), output);
    const share = shareOf(curvature, spread - variance * value * value);
    const gain = share * curvature * value * value;
    const raised = precision + gain;
    const change = share * residual * value * varianceAt(raised);
    const weight = evidence * variance + change;
    if (entry !== 0) setEntry(entry, weight, raised);
    else if (!promote(idOf(i), output, weight, raised)) {
      addToTail(idOf(i), output, change, drawOf(output * featureCount + i));
      tailGain += gain;
    }
  }
  setState(
    TAIL_PRECISION,
    min<f64>(state(TAIL_PRECISION) + tailGain / f64(tailBytes), PRECISION_MAX),
  );
}

export function rankPersonalWeights(output: i32): void {
  openWeights();
  for (let i = 0; i < entries; i++) {
    const entry = entryAt(0, output, i);
    if (isTaken(entry)) rankFeature(load<u32>(entry), weightAt(entry));
  }
}
