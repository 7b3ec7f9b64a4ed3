// Where a net's numbers lie. Nearly all are in one arena of 16-bit cells, which is cut anew when a
// column arrives or the tail grows:
//
//   marks        a cell for each prototype: its label or target, and its credit
//   outputs      for each output, a weight on each hidden unit
//   biases       a weight into each unit: the hidden ones, and then one for each output
//   blocks       for each column, by id: its record, a weight into each unit, and a byte a prototype
//   tail         at the far end

import { type LayoutRequest, type Part, part } from "../../memory/layout.js";
import type { Store } from "../../memory/store.js";
import { salt } from "../../structures/hash.js";

/** Cells of `shape`. */
export const COLUMNS = 0;
export const HIDDEN = 1;
/** How many prototypes there is room for, and how many there are. */
export const ROOM = 2;
export const FILLED = 3;
/** The prototype that was last considered for eviction. */
export const HAND = 4;
export const TAIL_CELLS = 5;
export const TAIL_USED = 6;
export const SHAPE_CELLS = 7;

/** The parts of a score that have a gate. */
export const LAYER = 0;
export const VOTE = 1;
export const TRACE = 2;
export const GATED = 3;

/** Cells of `state`, after the gates: the summed squares of their gradients, and of two others. */
export const GATE_SQUARES = GATED;
export const LAYER_SQUARES = 2 * GATED;
export const RELEVANCE_SQUARES = LAYER_SQUARES + 1;
export const TYPICAL_WEIGHT = LAYER_SQUARES + 2;
/** Added to every distance. The higher it is, the more evenly the neighbours share the vote. */
export const FLOOR = TYPICAL_WEIGHT + 1;
/** With the two cells that it keeps after it. */
export const PACE = FLOOR + 1;
export const STATE_CELLS = PACE + 3;

/** The words of a record, after the id: the scale in force, and the running estimate of a better one. */
export const CENTRE = 1;
export const UNIT = 2;
export const MEAN = 3;
export const DEVIATION = 4;
/** Its last two cells. */
export const RELEVANCE = 10;
export const TALLY = 11;
export const RECORD_CELLS = 12;

export const TRIAL_SLOTS = 32;
export const ARENA_CELLS_MIN = 64;

export function netLayout({ bytes, outputs }: LayoutRequest): Part[] {
  const fixedBytes = 4 * (STATE_CELLS + outputs + SHAPE_CELLS) + 2 * TRIAL_SLOTS;
  return [
    part("state", Float32Array, STATE_CELLS),
    part("traces", Int32Array, outputs),
    part("shape", Int32Array, SHAPE_CELLS),
    part("trials", Uint16Array, TRIAL_SLOTS),
    part("arena", Int16Array, Math.max(ARENA_CELLS_MIN + 4 * outputs, (bytes - fixedBytes) / 2)),
  ];
}

/** Views on a net, and the places that follow from its shape: see `locate`. */
export interface Net {
  store: Store;
  state: Float32Array;
  traces: Int32Array;
  shape: Int32Array;
  trials: Uint16Array;
  /** Four views on the arena. */
  cells: Int16Array;
  bytes: Int8Array;
  words: Uint32Array;
  floats: Float32Array;
  salt: number;
  /** The hidden units and the outputs. */
  units: number;
  /** In cells. */
  biasesAt: number;
  blocksAt: number;
  blockCells: number;
  /** In the scratch's words. */
  deltasAt: number;
  inputsAt: number;
  tokensAt: number;
}

export function openNet(store: Store): Net {
  const { parts } = store;
  const cells = parts.arena as Int16Array;
  const { buffer, byteOffset, length } = cells;
  return {
    store,
    state: parts.state as Float32Array,
    traces: parts.traces as Int32Array,
    shape: parts.shape as Int32Array,
    trials: parts.trials as Uint16Array,
    cells,
    bytes: new Int8Array(buffer, byteOffset, 2 * length),
    words: new Uint32Array(buffer, byteOffset, length / 2),
    floats: new Float32Array(buffer, byteOffset, length / 2),
    salt: salt(store.seed, 0),
    units: 0,
    biasesAt: 0,
    blocksAt: 0,
    blockCells: 0,
    deltasAt: 0,
    inputsAt: 0,
    tokensAt: 0,
  };
}

export const NEIGHBOURS = 8;

/**
 * The scratch's words start with three for each neighbour. Then come a sum and a delta for each unit,
 * an input and its relevance for each column, and a hash and a value for each token.
 */
export const KEYS_AT = 0;
export const MOVES_AT = NEIGHBOURS;
export const TUGS_AT = 2 * NEIGHBOURS;
export const SUMS_AT = 3 * NEIGHBOURS;

/** Its doubles are a share for each neighbour, and then for each output the gated parts and these. */
export const TOTAL = GATED;
export const OFFSET = GATED + 1;
export const RESIDUAL = GATED + 2;
export const OUTPUT_DOUBLES = GATED + 3;

export function doublesOf(output: number): number {
  return NEIGHBOURS + OUTPUT_DOUBLES * output;
}

/** A record starts on a word. */
function even(cells: number): number {
  return (cells + 1) & ~1;
}

/** Every call starts with this, because a kernel may have changed the shape since the last. */
export function locate(net: Net): void {
  const { shape, store } = net;
  net.units = shape[HIDDEN] + store.outputs;
  net.biasesAt = shape[ROOM] + store.outputs * shape[HIDDEN];
  net.blocksAt = even(net.biasesAt + net.units);
  net.blockCells = even(RECORD_CELLS + net.units + (shape[ROOM] >> 1));
  net.deltasAt = SUMS_AT + net.units;
  net.inputsAt = net.deltasAt + net.units;
  net.tokensAt = net.inputsAt + 2 * shape[COLUMNS];
}

/** The first cell of an output's weights on the hidden units. */
export function outputOf({ shape }: Net, output: number): number {
  return shape[ROOM] + output * shape[HIDDEN];
}

/** The first cell of a column's block. */
export function blockOf(net: Net, column: number): number {
  return net.blocksAt + column * net.blockCells;
}

/** The first word of a column's record, which is its id. */
export function recordOf(net: Net, column: number): number {
  return blockOf(net, column) >> 1;
}

/** The first byte of the prototypes' values in a column. */
export function valuesOf(net: Net, column: number): number {
  return 2 * (blockOf(net, column) + RECORD_CELLS + net.units);
}
