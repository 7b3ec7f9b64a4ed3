import type { BitColumn } from "../../structures/bit-tables.js";
import { exp, squash } from "../../structures/math.js";
import { encodeText } from "../../structures/utf8.js";
import { type Clue, endOfRun } from "./context.js";
import { weightOf } from "./fields.js";
import { findItem } from "./items.js";
import { FAST, FAST_UNIT, MEDIUM, MEDIUM_UNIT, NOVELTY, SLOW, type Tables } from "./layout.js";

// The terms of an item's score. `squash` stands for the binary logarithm of one plus a value.
//
//   slow, medium, fast   The logarithms of its three counts.
//   share                How far its part of a clue's run is above its part of all uses.
//   lift                 The logarithm of its count in the run over its part of all uses.
//   latest               1 if it was the last to follow the clue.
//   same                 1 if the clue is its own name.

/** Uses that are added to a run's total, so that a short run says less. */
const SHARE_PRIOR = 2;
/** A run's count weighs as much as the item's overall share does in this many uses. */
const LIFT_PRIOR = 6;
/** The medium and the fast count's terms level off below these many uses. */
const MEDIUM_FLOOR = 1;
const FAST_FLOOR = 1 / 16;
/** In the first examples, about this many, an item is more likely than later to be new. */
const EARLY_EXAMPLES = 16;

export type TermVisit = (item: number, term: BitColumn, value: number) => void;

export function slowTotalOf({ items }: Tables): number {
  let total = 0;
  for (let item = items.count - 1; item >= 0; item--) total += items.get(item, items.columns.slow);
  return total;
}

/** Visits the terms that one clue adds to items' scores. */
export function eachTerm(tables: Tables, clue: Clue, slowTotal: number, visit: TermVisit): void {
  const { cells, items, cellUnit } = tables;
  const { share, lift, latest, same } = tables.fields.columns;
  const start = cells.search(cells.columns.key, clue.key);
  const end = endOfRun(tables, start, clue.key);
  let runUses = 0;
  for (let cell = start; cell < end; cell++) runUses += cells.get(cell, cells.columns.count);
  runUses /= cellUnit;
  for (let cell = start; cell < end; cell++) {
    const item = cells.get(cell, cells.columns.item);
    const uses = cells.get(cell, cells.columns.count) / cellUnit;
    const usual = items.get(item, items.columns.slow) / slowTotal;
    visit(item, share, (clue.strength * (uses - usual * runUses)) / (runUses + SHARE_PRIOR));
    visit(item, lift, clue.strength * Math.LN2 * squash(uses / (LIFT_PRIOR * usual)));
    if (cell === start) visit(item, latest, clue.strength);
  }
  const named = clue.token === undefined ? -1 : findItem(tables, encodeText(clue.token));
  if (named >= 0) visit(named, same, 1);
}

/** `totalTerm` is `squash` of all slow counts' total. */
export function slowTerm({ items }: Tables, item: number, totalTerm: number): number {
  return squash(items.get(item, items.columns.slow)) - totalTerm;
}

export function mediumTerm({ items }: Tables, item: number): number {
  return squash(items.get(item, items.columns.medium) / (MEDIUM_FLOOR * MEDIUM_UNIT));
}

export function fastTerm({ items }: Tables, item: number): number {
  return squash(items.get(item, items.columns.fast) / (FAST_FLOOR * FAST_UNIT));
}

/** Writes each item's score, and after them that of an item which is not held. */
export function scoreItems(
  tables: Tables,
  clues: readonly Clue[],
  examples: number,
  scores: Float64Array,
): void {
  const { weights } = tables;
  const count = tables.items.count;
  const slowTotal = slowTotalOf(tables);
  const totalTerm = squash(slowTotal);
  for (let item = 0; item < count; item++) {
    scores[item] =
      weights[SLOW] * slowTerm(tables, item, totalTerm) +
      weights[MEDIUM] * mediumTerm(tables, item) +
      weights[FAST] * fastTerm(tables, item);
  }
  scores[count] = weights[NOVELTY] + Math.LN2 * squash(EARLY_EXAMPLES / (examples + 1));
  for (const clue of clues) {
    eachTerm(tables, clue, slowTotal, (item, term, value) => {
      scores[item] += weightOf(tables, clue.field, term) * value;
    });
  }
}

/** Turns the first `count` scores into probabilities. A score of `-Infinity` gets none. */
export function softmax(scores: Float64Array, count: number): void {
  let highest = Number.NEGATIVE_INFINITY;
  for (let i = 0; i < count; i++) highest = Math.max(highest, scores[i]);
  let total = 0;
  for (let i = 0; i < count; i++) {
    scores[i] = scores[i] === Number.NEGATIVE_INFINITY ? 0 : exp(scores[i] - highest);
    total += scores[i];
  }
  for (let i = 0; i < count; i++) scores[i] /= total;
}
