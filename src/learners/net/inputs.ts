// Reads an example into the scratch: an input for each column, and a token for every other feature.

import type { Example } from "../../features/example.js";
import { presenceId } from "../../features/ids.js";
import { reserve, type Scratch } from "../../memory/scratch.js";
import { LARGE, STANDARD_DEVIATION } from "../../structures/columns.js";
import { mix } from "../../structures/hash.js";
import { clamp, squash } from "../../structures/math.js";
import { DEVIATIONS_PER_UNIT, INPUT_STEPS, inputOf, isGap, QUANTITY } from "./columns.js";
import {
  blockOf,
  CENTRE,
  COLUMNS,
  doublesOf,
  locate,
  type Net,
  RELEVANCE,
  recordOf,
  TALLY,
  UNIT,
} from "./layout.js";

/** A distance uses a relevance without these low bits, so that its sum fits in a word. */
export const RELEVANCE_SHIFT = 3;
/** A token's value is a whole number, with this many bits for 1. */
export const TOKEN_BITS = 8;
export const TOKEN_MAX = 4;

export function hashOf(net: Net, id: number): number {
  return mix(id ^ net.salt);
}

export function tokenValue(value: number): number {
  return ((1 << TOKEN_BITS) * clamp(squash(value), -TOKEN_MAX, TOKEN_MAX)) | 0;
}

function addToken(net: Net, scratch: Scratch, id: number, value: number): void {
  if (value === 0) return;
  const at = net.tokensAt + 2 * scratch.count++;
  scratch.words[at] = hashOf(net, id);
  scratch.words[at + 1] = tokenValue(value);
}

/**
 * Leaves two words for each column from `net.inputsAt` on: its input, and its weight in a distance.
 * Both are 0 for a gap, which is a token too, since a gap may itself say something.
 */
export function readInputs(net: Net, example: Example, scratch: Scratch): void {
  const { cells, floats } = net;
  const { ids, values, end } = example;
  const columns = net.shape[COLUMNS];
  let at = example.start;
  locate(net);
  reserve(scratch, Math.max(net.tokensAt + 2 * (columns + end - at), doublesOf(net.store.outputs)));
  scratch.count = 0;
  for (let column = 0; column < columns; column++) {
    const record = recordOf(net, column);
    const block = blockOf(net, column);
    const id = net.words[record];
    const input = net.inputsAt + 2 * column;
    for (; at < end && ids[at] < id; at++) addToken(net, scratch, ids[at], values[at]);
    const isListed = at < end && ids[at] === id;
    if (isListed || !isGap(cells[block + TALLY], example)) {
      const value = isListed ? values[at++] : 0;
      scratch.words[input] = inputOf(value, floats[record + CENTRE], floats[record + UNIT]);
      scratch.words[input + 1] = cells[block + RELEVANCE] >> RELEVANCE_SHIFT;
    } else {
      scratch.words[input] = scratch.words[input + 1] = 0;
      addToken(net, scratch, presenceId(id), 1);
    }
  }
  for (; at < end; at++) addToken(net, scratch, ids[at], values[at]);
}

/**
 * Whether a column is a token that merely comes often: small, and more often absent than not.
 * Only such a one has a mean deviation from once to about twice its mean.
 */
function isCommonToken({ cells, floats }: Net, block: number): boolean {
  const centre = floats[(block >> 1) + CENTRE];
  const unit = floats[(block >> 1) + UNIT];
  const ratio = unit / DEVIATIONS_PER_UNIT / centre;
  return cells[block + TALLY] < QUANTITY && unit < LARGE && ratio > 1 && ratio < 3;
}

/** See `Learner`. Scaled, a rare token would outweigh all else, so those are left out. */
export function readColumns(net: Net, example?: Example, scratch?: Scratch): number {
  let count = 0;
  let at = example ? example.start : 0;
  locate(net);
  for (let column = 0; column < net.shape[COLUMNS]; column++) {
    const block = blockOf(net, column);
    if (isCommonToken(net, block)) continue;
    if (example && scratch) {
      const { ids, values, end } = example;
      const record = recordOf(net, column);
      const id = net.words[record];
      while (at < end && ids[at] < id) at++;
      const isListed = at < end && ids[at] === id;
      const value = isListed ? values[at] : 0;
      const steps = inputOf(value, net.floats[record + CENTRE], net.floats[record + UNIT]);
      const deviations = (steps * DEVIATIONS_PER_UNIT) / STANDARD_DEVIATION / INPUT_STEPS;
      scratch.words[count] = id | 0;
      scratch.doubles[count] =
        isListed || !isGap(net.cells[block + TALLY], example) ? deviations : 0;
    }
    count++;
  }
  return count;
}
