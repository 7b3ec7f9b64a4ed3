// Mirrors `readColumns` and `eachNetWeight` of src/learners/net, for C.

import { DEVIATIONS_PER_UNIT, INPUT_STEPS, QUANTITY } from "../../../src/learners/net/columns";
import { MEAN_SLOPE, SAMPLE_MAX, SLOPE_SPREAD } from "../../../src/learners/net/explanation";
import { INPUT_ONE, ONE } from "../../../src/learners/net/layer";
import { CENTRE, FILLED, LAYER, RELEVANCE, UNIT, VOTE } from "../../../src/learners/net/layout";
import { VOTE_ODDS } from "../../../src/learners/net/vote";
import { MULTICLASS, REGRESSION } from "../../../src/memory/layout";
import { LARGE, STANDARD_DEVIATION } from "../../../src/structures/columns";
import { task } from "../lib/call";
import { FEATURE_BYTES, rankFeature, valueAt, writeFeature } from "../lib/listing";
import { squareRoot } from "../lib/math";
import { floatOf, isGap, scaleValue, tallyOf } from "./columns";
import {
  blockOf,
  columns,
  hidden,
  locate,
  outputOf,
  RECORD_BYTES,
  shape,
  state,
  valuesOf,
} from "./layout";
import { labelOf } from "./vote";

function isCommonToken(record: usize): bool {
  if (tallyOf(record) >= QUANTITY) return false;
  const ratio = floatOf(record, UNIT) / DEVIATIONS_PER_UNIT / floatOf(record, CENTRE);
  return floatOf(record, UNIT) < LARGE && ratio > 1 && ratio < 3;
}

function deviationsOf(record: usize): f64 {
  const listed = valueAt(load<u32>(record));
  if (listed === 0 && isGap(tallyOf(record))) return 0;
  const value: f64 = listed !== 0 ? load<f32>(listed) : 0;
  const steps = scaleValue(value, floatOf(record, CENTRE), floatOf(record, UNIT));
  return (f64(steps) * DEVIATIONS_PER_UNIT) / STANDARD_DEVIATION / INPUT_STEPS;
}

export function readNetColumns(into: usize): i32 {
  let count = 0;
  locate();
  for (let column = 0; column < columns; column++) {
    const record = blockOf(column);
    if (isCommonToken(record)) continue;
    if (into !== 0)
      writeFeature(into + FEATURE_BYTES * count, load<u32>(record), deviationsOf(record));
    count++;
  }
  return count;
}

function cellAt(start: usize, index: i32): f64 {
  return f64(i32(load<i16>(start + 2 * index)));
}

function covarianceOf(column: i32, output: i32): f64 {
  const count = min(shape(FILLED), SAMPLE_MAX);
  let inputs: f64 = 0;
  let targets: f64 = 0;
  let products: f64 = 0;
  for (let prototype = 0; prototype < count; prototype++) {
    const label = labelOf(prototype);
    const target = task() === MULTICLASS ? f64(i32(label) === output) : label;
    const input = f64(i32(load<i8>(valuesOf(column) + prototype))) / INPUT_ONE;
    inputs += input;
    targets += target;
    products += input * target;
  }
  return count > 0 ? (products - (inputs * targets) / f64(count)) / f64(count) : 0;
}

function swayOnVote(column: i32): f64 {
  if (shape(FILLED) === 0) return 0;
  let total = 0;
  for (let each = 0; each < columns; each++) total += load<i16>(blockOf(each), 2 * RELEVANCE);
  const reach = f64(task() === REGRESSION ? 1 : VOTE_ODDS);
  return state(VOTE) * reach * (cellAt(blockOf(column), RELEVANCE) / f64(total));
}

function columnWeight(column: i32, output: i32): f64 {
  const weights = blockOf(column) + RECORD_BYTES;
  const scale = state(LAYER) / ONE;
  let slope = scale * cellAt(weights, hidden + output);
  let bends: f64 = 0;
  for (let i = 0; i < hidden; i++) {
    const path = (scale * cellAt(weights, i) * cellAt(outputOf(output), i)) / ONE;
    const bend = SLOPE_SPREAD * path;
    slope += MEAN_SLOPE * path;
    bends += bend * bend;
  }
  const sway = swayOnVote(column);
  const size = squareRoot(slope * slope + bends + sway * sway);
  return slope + state(VOTE) * VOTE_ODDS * covarianceOf(column, output) < 0 ? -size : size;
}

export function rankNetWeights(output: i32): void {
  locate();
  for (let column = 0; column < columns; column++) {
    rankFeature(load<u32>(blockOf(column)), columnWeight(column, output));
  }
}
