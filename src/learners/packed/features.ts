import type { Example } from "../../features/example.js";
import { presenceId } from "../../features/ids.js";
import { REGRESSION } from "../../memory/layout.js";
import { reserve, type Scratch } from "../../memory/scratch.js";
import {
  isDense,
  isQuantity,
  isScaled,
  isZeroFar,
  presenceOf,
  RECORD_WORDS,
  scaleValue,
  varies,
} from "../../structures/columns.js";
import { clamp, sqrt, squash } from "../../structures/math.js";
import { MEAN_LENGTH, MEAN_SQUARES, type Packed, scoringState } from "./layout.js";
import { keyOf } from "./weights.js";

/** In standard deviations: a classifier gains nothing from how much farther out an outlier lies. */
export const CLASSIFIED_MAX = 3;
/**
 * A column adds 1 to an example's squared length whatever its value, so that scaling to unit length
 * keeps its size. A missing one adds this to a classifier's: such a row is less sure, and would
 * otherwise drag down the weights that the whole rows need.
 */
export const MISSING_SQUARES = 8;

function add(model: Packed, features: Scratch, id: number, value: number, square: number): void {
  model.step.squares += square;
  if (value === 0) return;
  features.words[features.count] = keyOf(model, id | 0);
  features.doubles[features.count++] = value;
}

/**
 * A quantity is its distance from its mean, or nothing when it is missing. Whether it is present
 * is a second feature, which is 0 in the usual case if there is one.
 */
function addQuantity(
  model: Packed,
  features: Scratch,
  record: number,
  given: number,
  mayBeZero: boolean,
): void {
  const columns = model.columns;
  const id = columns.words[record];
  const isPresent = given !== 0 || (mayBeZero && !isZeroFar(columns, record));
  const isClassifier = model.store.task !== REGRESSION;
  if (isPresent && varies(columns, record)) {
    const value = scaleValue(columns, record, given);
    add(
      model,
      features,
      id,
      isClassifier ? clamp(value, -CLASSIFIED_MAX, CLASSIFIED_MAX) : value,
      1,
    );
  }
  const surprise = +isPresent - clamp(2 * presenceOf(columns, record) - 0.5, 0, 1);
  const square = isClassifier && !isPresent ? MISSING_SQUARES : surprise * surprise;
  if (square > 0) add(model, features, presenceId(id), surprise, square);
}

function addColumn(model: Packed, features: Scratch, record: number, given: number): void {
  const columns = model.columns;
  const id = columns.words[record];
  if (isScaled(columns, record)) {
    const counts = isDense(columns, record) ? varies(columns, record) : given !== 0;
    add(model, features, id, scaleValue(columns, record, given), +counts);
  } else {
    const value = squash(given);
    add(model, features, id, value, value * value);
  }
}

/** Adds the features from `start` up to `end`, which are no columns. Returns how many are not 0. */
function addPlain(
  model: Packed,
  features: Scratch,
  example: Example,
  start: number,
  end: number,
): number {
  const { ids, values } = example;
  const { words: keys, doubles: scaledValues, count: first } = features;
  let count = first;
  let squares = model.step.squares;
  for (let i = start; i < end; i++) {
    if (values[i] === 0) continue;
    const value = squash(values[i]);
    squares += value * value;
    keys[count] = keyOf(model, ids[i] | 0);
    scaledValues[count++] = value;
  }
  model.step.squares = squares;
  features.count = count;
  return count - first;
}

/**
 * Writes the keys and the scaled values of an example, with the columns that it lacks, for every
 * output to read, and sets the step's `squares`, `scale` and `length`.
 */
export function prepareFeatures(model: Packed, example: Example, features: Scratch): void {
  const { ids, values, end } = example;
  const { columns, step } = model;
  reserve(features, end - example.start + 2 * columns.sizes[0]);
  features.count = 0;
  step.squares = 0;
  let length = 0;
  let at = example.start;
  for (let record = 0; record < RECORD_WORDS * columns.sizes[0]; record += RECORD_WORDS) {
    const start = at;
    while (at < end && ids[at] < columns.words[record]) at++;
    if (at > start) length += addPlain(model, features, example, start, at);
    const isListed = at < end && ids[at] === columns.words[record];
    const given = isListed ? values[at++] : 0;
    if (isDense(columns, record) && isQuantity(columns, record)) {
      addQuantity(model, features, record, given, isListed || !example.quantities);
    } else {
      addColumn(model, features, record, given);
      if (given !== 0) length++;
    }
  }
  length += addPlain(model, features, example, at, end);
  // A classifier scales each example to unit length; a regressor all alike, as its effects add up.
  const typical = model.store.task === REGRESSION ? scoringState(model, MEAN_SQUARES) : 0;
  const squares = typical > 0 ? typical : step.squares;
  step.scale = squares > 0 ? 1 / sqrt(squares) : 0;
  step.length = squash(length) - scoringState(model, MEAN_LENGTH);
}

/** See `Learner`. */
export function readColumns({ columns }: Packed, example?: Example, scratch?: Scratch): number {
  let count = 0;
  let at = example ? example.start : 0;
  for (let record = 0; record < RECORD_WORDS * columns.sizes[0]; record += RECORD_WORDS) {
    if (!isScaled(columns, record)) continue;
    if (example && scratch) {
      const { ids, values, end } = example;
      const id = columns.words[record];
      while (at < end && ids[at] < id) at++;
      const isListed = at < end && ids[at] === id;
      const isGap = !isListed && example.quantities && isQuantity(columns, record);
      scratch.words[count] = id | 0;
      scratch.doubles[count] = isGap ? 0 : scaleValue(columns, record, isListed ? values[at] : 0);
    }
    count++;
  }
  return count;
}
