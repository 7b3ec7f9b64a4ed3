// Mirrors src/learners/personal/features.ts. The work area has the features, of which the base has
// written the first, then each class's doubles, and then the row in hand.

import { CLASS_DOUBLES, CLASSIFIED_MAX } from "../../../src/learners/personal/features";
import { COLUMN_PRIORS, WIDTH } from "../../../src/learners/personal/layout";
import { REGRESSION } from "../../../src/memory/layout";
import { WORDS } from "../../specs/c";
import { idsOf, nonZerosOf, outputs, task, valuesOf, word, workArea } from "../lib/call";
import { read } from "../lib/floats";
import { mix } from "../lib/hash";
import { FEATURE_BYTES, writeFeature } from "../lib/listing";
import { limited, squareRoot, squash } from "../lib/math";
import { shape } from "./layout";

export let featureCount = 0;
export let moving = 0;
export let signature = 0;
export let columnScale: f64 = 0;
let doublesAt: usize = 0;
export let handAt: usize = 0;

export function columns(): i32 {
  return word(WORDS.baseColumns);
}

/** Returns its size. The row in hand has a byte a value, or two for each class while rows are counted. */
export function cutWorkArea(): u32 {
  const classes = max(2, outputs());
  doublesAt = workArea() + FEATURE_BYTES * (columns() + nonZerosOf(0));
  handAt = doublesAt + 8 * CLASS_DOUBLES * classes;
  return handAt - workArea() + max(max(columns(), shape(WIDTH)), 2 * classes);
}

export function idOf(feature: i32): u32 {
  return load<u32>(workArea() + FEATURE_BYTES * feature);
}

export function featureValue(feature: i32): f64 {
  return load<f64>(workArea() + FEATURE_BYTES * feature, 4);
}

export function doubleOf(index: i32, which: i32): f64 {
  return load<f64>(doublesAt + 8 * (CLASS_DOUBLES * index + which));
}

export function setDouble(index: i32, which: i32, value: f64): void {
  store<f64>(doublesAt + 8 * (CLASS_DOUBLES * index + which), value);
}

export function addToDouble(index: i32, which: i32, value: f64): void {
  setDouble(index, which, doubleOf(index, which) + value);
}

function bounded(value: f64): f64 {
  return task() === REGRESSION ? value : limited(value, CLASSIFIED_MAX);
}

function addFeature(id: u32, value: f64): void {
  writeFeature(workArea() + FEATURE_BYTES * featureCount++, id, value);
}

export function readFeatures(): void {
  columnScale = squareRoot(f64(COLUMN_PRIORS) / f64(max(2, columns())));
  signature = 0;
  featureCount = 0;
  for (let i = 0; i < columns(); i++) {
    signature = mix(signature + idOf(i) + 1);
    addFeature(idOf(i), bounded(featureValue(i)) * columnScale);
  }
  for (let i = 0, column = 0; i < nonZerosOf(0); i++) {
    const id = load<u32>(idsOf(0) + 4 * i);
    while (column < columns() && idOf(column) < id) column++;
    if (column < columns() && idOf(column) === id) continue;
    const value = read(valuesOf(0) + 4 * i);
    if (value !== 0) addFeature(id, bounded(squash(value)));
  }
  moving = featureCount;
}

export function restTokens(): void {
  moving = columns();
}
