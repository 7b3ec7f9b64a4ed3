// Decides which features are columns. The numeric fields of the first examples are, and later any
// feature that comes often enough to pass a trial: a late field, a LIBSVM column, a common category.

import type { Example } from "../../features/example.js";
import { seek } from "../../structures/columns.js";
import { sqrt } from "../../structures/math.js";
import { QUANTITY, STALE } from "./columns.js";
import { hashOf } from "./inputs.js";
import { ONE } from "./layer.js";
import {
  blockOf,
  CENTRE,
  COLUMNS,
  HIDDEN,
  MEAN,
  type Net,
  RECORD_CELLS,
  RELEVANCE,
  recordOf,
  TAIL_CELLS,
  TALLY,
  TRIAL_SLOTS,
} from "./layout.js";
import { RELEVANCE_MAX } from "./prototypes.js";
import { COLUMNS_MAX, drawWeights, freeCells, insertBlock, removeBlock } from "./shape.js";

export const OPENING_EXAMPLES = 4;
/** A trial is a feature's fingerprint above a count of its sightings. Each example lowers one count. */
export const SIGHTINGS_MASK = 15;
export const SIGHTINGS_NEEDED = 6;
/** A feature with the value 1 does nearly as well in the tail, so it needs this much arena a column. */
export const CELLS_PER_INDICATOR = 128;
/** The variance of a new hidden unit's sum is about a third of this. */
export const START_SQUARES = 2;

function isQuantity({ quantities }: Example, id: number): boolean {
  if (!quantities) return false;
  const place = seek(quantities.ids, quantities.end, 1, id);
  return place < quantities.end && quantities.ids[place] === id;
}

/** Counts a sighting, if the feature has a trial or can start one, and says whether it has passed. */
function passesTrial({ trials }: Net, hash: number): boolean {
  const slot = hash & (TRIAL_SLOTS - 1);
  const fingerprint = (hash >>> 16) & ~SIGHTINGS_MASK;
  if ((trials[slot] & SIGHTINGS_MASK) === 0) trials[slot] = fingerprint;
  if ((trials[slot] & ~SIGHTINGS_MASK) !== fingerprint) return false;
  if (++trials[slot] < fingerprint + SIGHTINGS_NEEDED) return false;
  trials[slot] = 0;
  return true;
}

/** The first column that has long been absent, or -1. */
function staleColumn(net: Net): number {
  for (let column = 0; column < net.shape[COLUMNS]; column++) {
    if ((net.cells[blockOf(net, column) + TALLY] & STALE) === STALE) return column;
  }
  return -1;
}

function hasRoom(net: Net, isIndicator: boolean): boolean {
  const columns = net.shape[COLUMNS] + 1;
  if (isIndicator && CELLS_PER_INDICATOR * columns > net.cells.length) return false;
  return columns <= COLUMNS_MAX && freeCells(net, columns, net.shape[TAIL_CELLS]) >= 0;
}

/** `place` is the feature's among the columns. Returns the one that it got, or -1. */
function admit(net: Net, example: Example, at: number, place: number): number {
  const id = example.ids[at];
  const tally = isQuantity(example, id) ? QUANTITY : 0;
  const isIndicator = tally === 0 && example.values[at] === 1;
  const stale = staleColumn(net);
  if (stale >= 0) removeBlock(net, stale);
  else if (!hasRoom(net, isIndicator)) return -1;
  const column = stale >= 0 && stale < place ? place - 1 : place;
  insertBlock(net, column);
  const record = recordOf(net, column);
  const block = blockOf(net, column);
  net.words[record] = id;
  // The prototypes so far lie at the centre of the new column, and most had no such indicator.
  net.floats[record + CENTRE] = net.floats[record + MEAN] = isIndicator ? 0 : example.values[at];
  net.cells[block + RELEVANCE] = RELEVANCE_MAX;
  net.cells[block + TALLY] = tally + +isIndicator;
  const size = (ONE * sqrt(START_SQUARES / (example.end - example.start))) | 0;
  drawWeights(net, block + RECORD_CELLS, net.shape[HIDDEN], size, id);
  return column;
}

/** Tries each feature of an example that is no column. Returns whether any has become one. */
export function admitColumns(net: Net, example: Example): boolean {
  const { shape, trials, words } = net;
  const examples = net.store.examples[0];
  if (trials[examples % TRIAL_SLOTS] & SIGHTINGS_MASK) trials[examples % TRIAL_SLOTS]--;
  let changed = false;
  for (let at = example.start, place = 0; at < example.end; at++) {
    const id = example.ids[at];
    while (place < shape[COLUMNS] && words[recordOf(net, place)] < id) place++;
    if (place < shape[COLUMNS] && words[recordOf(net, place)] === id) continue;
    const skipsTrial = examples < OPENING_EXAMPLES && isQuantity(example, id);
    if (!skipsTrial && !passesTrial(net, hashOf(net, id))) continue;
    const column = admit(net, example, at, place);
    if (column < 0) continue;
    place = column;
    changed = true;
  }
  return changed;
}
