// What a net says of its columns. Its score is no sum of terms, so these are measures of influence.

import type { Example } from "../../features/example.js";
import { BINARY, MULTICLASS } from "../../memory/layout.js";
import type { Scratch } from "../../memory/scratch.js";
import { seek } from "../../structures/columns.js";
import { sqrt } from "../../structures/math.js";

import { hashOf, readInputs, TOKEN_BITS, tokenValue } from "./inputs.js";
import { INPUT_ONE, ONE } from "./layer.js";
import {
  blockOf,
  COLUMNS,
  doublesOf,
  FILLED,
  HIDDEN,
  LAYER,
  locate,
  type Net,
  outputOf,
  RECORD_CELLS,
  RELEVANCE,
  recordOf,
  TOTAL,
  VOTE,
  valuesOf,
} from "./layout.js";
import { RELEVANCE_MAX } from "./prototypes.js";
import { STEPS_PER_UNIT, tailSteps } from "./tail.js";
import { runNet } from "./update.js";
import { labelOf, VOTE_ODDS } from "./vote.js";

/** A hidden unit's slope is 1 or an eighth: their mean, and their distance from it. */
export const MEAN_SLOPE = 9 / 16;
export const SLOPE_SPREAD = 7 / 16;
/** So many prototypes are enough to tell which way a column points. */
export const SAMPLE_MAX = 64;

/** The place of an id among the columns, or -1. */
function columnOf(net: Net, id: number): number {
  const columns = net.shape[COLUMNS];
  const place = seek(net.words.subarray(recordOf(net, 0)), columns, net.blockCells >> 1, id);
  return place < columns && net.words[recordOf(net, place)] === id ? place : -1;
}

/** How the prototypes' values in a column vary with an output's target. */
function covarianceOf(net: Net, column: number, output: number): number {
  const count = Math.min(net.shape[FILLED], SAMPLE_MAX);
  let inputs = 0;
  let targets = 0;
  let products = 0;
  for (let prototype = 0; prototype < count; prototype++) {
    const label = labelOf(net, prototype);
    const target = net.store.task === MULTICLASS ? +(label === output) : label;
    const input = net.bytes[valuesOf(net, column) + prototype] / INPUT_ONE;
    inputs += input;
    targets += target;
    products += input * target;
  }
  return count > 0 ? (products - (inputs * targets) / count) / count : 0;
}

/** A column's share of the relevance, times what the vote can add to a score. */
function swayOnVote(net: Net, column: number): number {
  const { cells, shape, store } = net;
  let total = 0;
  for (let each = 0; each < shape[COLUMNS]; each++) total += cells[blockOf(net, each) + RELEVANCE];
  const reach = store.task === BINARY || store.task === MULTICLASS ? VOTE_ODDS : 1;
  const share = shape[FILLED] > 0 ? cells[blockOf(net, column) + RELEVANCE] / total : 0;
  return net.state[VOTE] * reach * share;
}

/** About how far one mean deviation of a column moves a score, with the sign of its overall trend. */
function columnWeight(net: Net, column: number, output: number): number {
  const { cells } = net;
  const hidden = net.shape[HIDDEN];
  const weights = blockOf(net, column) + RECORD_CELLS;
  const scale = net.state[LAYER] / ONE;
  let slope = scale * cells[weights + hidden + output];
  let bends = 0;
  for (let i = 0; i < hidden; i++) {
    const path = (scale * cells[weights + i] * cells[outputOf(net, output) + i]) / ONE;
    slope += MEAN_SLOPE * path;
    bends += SLOPE_SPREAD * path * (SLOPE_SPREAD * path);
  }
  const sway = swayOnVote(net, column);
  const size = sqrt(slope * slope + bends + sway * sway);
  return slope + net.state[VOTE] * VOTE_ODDS * covarianceOf(net, column, output) < 0 ? -size : size;
}

function tokenWeight(net: Net, id: number, output: number): number {
  return tailSteps(net, hashOf(net, id), output) / STEPS_PER_UNIT;
}

/** Decides which names are kept, so it is quick, and 0 for the tokens that `top` never lists. */
export function roughWeight(net: Net, id: number, output: number): number {
  locate(net);
  const column = columnOf(net, id);
  if (column < 0) return 0;
  const block = blockOf(net, column);
  const linear = net.cells[block + RECORD_CELLS + net.shape[HIDDEN] + output] / ONE;
  const relevance = net.cells[block + RELEVANCE] / RELEVANCE_MAX;
  return net.state[LAYER] * linear + (linear < 0 ? -relevance : relevance);
}

export function eachNetWeight(
  net: Net,
  output: number,
  visit: (id: number, weight: number) => void,
): void {
  locate(net);
  for (let column = 0; column < net.shape[COLUMNS]; column++) {
    visit(net.words[recordOf(net, column)], columnWeight(net, column, output));
  }
}

/** A column's contribution is how much the score loses when the layer and the vote cannot see it. */
export function netContributions(
  net: Net,
  example: Example,
  output: number,
  scratch: Scratch,
): number[] {
  const scoreWithout = (column: number): number => {
    readInputs(net, example, scratch);
    const input = net.inputsAt + 2 * column;
    if (column >= 0) scratch.words[input] = scratch.words[input + 1] = 0;
    runNet(net, output + 1, scratch);
    return scratch.doubles[doublesOf(output) + TOTAL];
  };
  const whole = scoreWithout(-1);
  const shares: number[] = [];
  for (let at = example.start; at < example.end; at++) {
    const id = example.ids[at];
    const column = columnOf(net, id);
    const value = tokenValue(example.values[at]) / (1 << TOKEN_BITS);
    shares.push(column < 0 ? tokenWeight(net, id, output) * value : whole - scoreWithout(column));
  }
  return shares;
}
