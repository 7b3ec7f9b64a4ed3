import { type Declaration, type Part, part } from "../../memory/layout.js";
import { real } from "../../memory/options.js";
import { bytesOf } from "../../memory/sizing.js";
import type { Store } from "../../memory/store.js";
import {
  areColumnsConsistent,
  type ColumnRecords,
  RECORD_BYTES,
  RECORD_WORDS,
  RECORDS_MAX,
} from "../../structures/columns.js";
import { clamp } from "../../structures/math.js";
import { areCellsConsistent, BUCKET_CELLS, BUCKETS_MAX } from "./cells.js";

// A Bayesian logistic regression of the reward, with a mean and a variance for each weight, as in
// the family of AROW and SOFS. With the context x and the item y each scaled to unit length,
//
//   log odds = bias + loneGain * sum_i y_i w_i + pairGain * sum_i sum_c y_i x_c w_ic
//
// lone  the weight of an item's feature in any context
// pair  the weight of an item's feature together with one of the context's
// gain  the prior's deviation for one kind of weight. It is learned too: rewards that follow the
//       context closely want a large one, and clicks that are mostly chance a small one

/** Where in `state` each of these has its value. Its variance is the next cell. */
export const BIAS = 0;
export const LONE_GAIN = 2;
export const PAIR_GAIN = 4;
export const VARIANCE = 1;
/** The cell that forgetting has reached, with a fraction. */
export const CURSOR = 6;
/** By how much about this many recent rewards fell short of the expected ones, and its mean square. */
export const SHORTFALL_EXAMPLES = 100;
export const SHORTFALL = 7;
export const SHORTFALL_SQUARES = 8;
/** How many items the columns have taken in, and a digest of the last. */
export const ITEMS_OBSERVED = 9;
export const LAST_ITEM = 10;
const STATE_CELLS = 11;

export interface GainPrior {
  start: number;
  least: number;
  most: number;
  /** Of its logarithm. */
  variance: number;
}

interface Prior {
  biasVariance: number;
  lone: GainPrior;
  pair: GainPrior;
}

/** Every example teaches a lone weight much, so its gain hardly matters, and stays. */
const PRIOR: Prior = {
  biasVariance: 6,
  lone: { start: 1.75, least: 1.75, most: 1.75, variance: 0.01 },
  pair: { start: 4.5, least: 0.65, most: 6.75, variance: 0.01 },
};

/** A person is taken to be much like the others, until their rewards say otherwise. */
const PERSONAL_PRIOR: Prior = {
  biasVariance: 3,
  lone: { start: 0.7, least: 0.25, most: 3, variance: 0.05 },
  pair: { start: 0.7, least: 0.25, most: 6.75, variance: 0.05 },
};

/** The shares of the bytes that keep the level and spread of numeric fields. */
const CONTEXT_COLUMN_SHARE = 1 / 8;
const ITEM_COLUMN_SHARE = 1 / 32;
const COLUMNS_MIN = 4;
const BUCKET_BYTES = BUCKET_CELLS * Int32Array.BYTES_PER_ELEMENT;

export interface Columns {
  context: ColumnRecords;
  item: ColumnRecords;
}

/** Views on a ranker's store. */
export interface Weights {
  store: Store;
  prior: Prior;
  state: Float64Array;
  cells: Int32Array;
  /** A personal part has none: it reads numbers as its base does. */
  columns: Columns | undefined;
}

function columnParts(side: keyof Columns, bytes: number): Part[] {
  const records = clamp(Math.ceil(bytes / RECORD_BYTES), COLUMNS_MIN, RECORDS_MAX);
  return [
    part(`${side}Columns`, Uint32Array, RECORD_WORDS * records),
    part(`${side}ColumnSizes`, Uint16Array, 2),
  ];
}

export const rankerDeclaration = {
  name: "ranker",
  code: 30,
  format: 2,
  options: [
    // In examples. Left at 0, it grows with the examples learned, as far as the budget suggests.
    real("halfLife", 0, 4, 1e15),
  ],
  layout({ bytes, settings }) {
    const fixed = [part("state", Float64Array, STATE_CELLS)];
    if (settings.baseChecksum < 0) {
      fixed.push(
        ...columnParts("context", bytes * CONTEXT_COLUMN_SHARE),
        ...columnParts("item", bytes * ITEM_COLUMN_SHARE),
      );
    }
    const buckets = clamp(Math.floor((bytes - bytesOf(fixed)) / BUCKET_BYTES), 1, BUCKETS_MAX);
    return [...fixed, part("weights", Int32Array, BUCKET_CELLS * buckets)];
  },
} as const satisfies Declaration;

function recordsOf({ parts }: Store, side: keyof Columns): ColumnRecords {
  const words = parts[`${side}Columns`] as Uint32Array;
  const floats = new Float32Array(words.buffer, words.byteOffset, words.length);
  return { words, floats, sizes: parts[`${side}ColumnSizes`] as Uint16Array };
}

export function openWeights(store: Store): Weights {
  const isPersonal = store.settings.baseChecksum >= 0;
  return {
    store,
    prior: isPersonal ? PERSONAL_PRIOR : PRIOR,
    state: store.parts.state as Float64Array,
    cells: store.parts.weights as Int32Array,
    columns: isPersonal
      ? undefined
      : { context: recordsOf(store, "context"), item: recordsOf(store, "item") },
  };
}

export function initialise({ state, prior }: Weights): void {
  state[BIAS + VARIANCE] = prior.biasVariance;
  state.set([prior.lone.start, prior.lone.variance], LONE_GAIN);
  state.set([prior.pair.start, prior.pair.variance], PAIR_GAIN);
}

/** No stream of rewards gets the bias this far, and sums of such log odds stay finite. */
export const BIAS_MAX = 1000;
/** With room for rounding. */
const SHORTFALL_MAX = SHORTFALL_EXAMPLES + 1;

export function areWeightsConsistent({ state, prior, cells, columns }: Weights): boolean {
  const isWithin = (at: number, least: number, most: number): boolean =>
    state[at] >= least && state[at] <= most;
  const isGain = (at: number, gain: GainPrior): boolean =>
    isWithin(at, gain.least, gain.most) && isWithin(at + VARIANCE, 0, gain.variance);
  return (
    isWithin(BIAS, -BIAS_MAX, BIAS_MAX) &&
    isWithin(BIAS + VARIANCE, 0, prior.biasVariance) &&
    isGain(LONE_GAIN, prior.lone) &&
    isGain(PAIR_GAIN, prior.pair) &&
    isWithin(CURSOR, 0, cells.length) &&
    isWithin(SHORTFALL, -SHORTFALL_MAX, SHORTFALL_MAX) &&
    isWithin(SHORTFALL_SQUARES, 0, SHORTFALL_MAX * SHORTFALL_MAX) &&
    state[ITEMS_OBSERVED] >= 0 &&
    areCellsConsistent(cells) &&
    Object.values(columns ?? {}).every(areColumnsConsistent)
  );
}
