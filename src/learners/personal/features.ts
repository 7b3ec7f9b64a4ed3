import type { Example } from "../../features/example.js";
import { REGRESSION } from "../../memory/layout.js";
import { reserve, type Scratch } from "../../memory/scratch.js";
import { mix } from "../../structures/hash.js";
import { clamp, squash } from "../../structures/math.js";
import { type Personal, PRIORS, WIDTH } from "./layout.js";

/** In standard deviations: a classifier gains nothing from how much farther out an outlier lies. */
export const CLASSIFIED_MAX = 4;

// An example is read into the scratch. Its words and doubles have the id and the value of each
// feature: first the base's columns, and then the tokens, up to its `count`.

/**
 * After the features, the words have the row in hand. The doubles have these for each class: its
 * score under each prior, and then as the weights learn on it, that score's variance, and its vote.
 */
export const FULL_SCORE = PRIORS;
export const SPREAD = PRIORS + 1;
export const VOTE = PRIORS + 2;
export const CLASS_DOUBLES = PRIORS + 3;

/** The first of a class's doubles. */
export function doublesOf({ count }: Scratch, index: number): number {
  return count + CLASS_DOUBLES * index;
}

export function readFeatures(model: Personal, example: Example, scratch: Scratch): void {
  const { ids, values, start, end } = example;
  const { base, columns } = model;
  const limit = model.store.task === REGRESSION ? Number.MAX_VALUE : CLASSIFIED_MAX;
  const rowCells = Math.max(columns, model.shape[WIDTH]);
  reserve(scratch, columns + end - start + rowCells + CLASS_DOUBLES * (model.store.outputs + 1));
  const { words, doubles } = scratch;
  if (columns) base?.learner.readColumns?.(example, scratch);
  model.signature = 0;
  for (let i = 0; i < columns; i++) {
    model.signature = mix(model.signature + words[i] + 1);
    doubles[i] = clamp(doubles[i], -limit, limit) * model.columnScale;
  }
  let count = columns;
  for (let i = start, column = 0; i < end; i++) {
    while (column < columns && words[column] >>> 0 < ids[i]) column++;
    if (values[i] === 0 || (column < columns && words[column] >>> 0 === ids[i])) continue;
    words[count] = ids[i] | 0;
    doubles[count++] = clamp(squash(values[i]), -limit, limit);
  }
  scratch.count = model.moving = count;
}
