// Cuts the arena. A new net is as wide as it may ever be, and each column or doubling of the tail
// takes its room from the last hidden units and prototypes. So cells only ever move down.

import { mix } from "../../structures/hash.js";
import { clamp } from "../../structures/math.js";
import {
  blockOf,
  COLUMNS,
  FILLED,
  HAND,
  HIDDEN,
  locate,
  type Net,
  RECORD_CELLS,
  ROOM,
  TAIL_CELLS,
} from "./layout.js";

export const COLUMNS_MAX = 1024;
/** Hidden units come in groups that fill a vector. */
export const GROUP = 8;
export const HIDDEN_MAX = 128;
/** A small net starts with this many hidden units, and a larger one with one for so many cells. */
export const HIDDEN_START = 32;
export const CELLS_PER_HIDDEN = 256;
/** Of the cells that the columns' records, the linear weights and the tail leave. */
export const HIDDEN_SHARE = 0.18;
export const PROTOTYPE_BITS = 12;
export const PROTOTYPES_MAX = 1 << PROTOTYPE_BITS;
export const TAIL_CELLS_MIN = 16;

/** Copies cells, also where the two runs overlap. */
function moveCells(cells: Int16Array, from: number, to: number, count: number): void {
  if (to < from) for (let i = 0; i < count; i++) cells[to + i] = cells[from + i];
  else for (let i = count - 1; i >= 0; i--) cells[to + i] = cells[from + i];
}

/** Weights from `-size` to `size` steps. */
export function drawWeights(net: Net, at: number, count: number, size: number, key: number): void {
  for (let i = 0; i < count; i++) {
    net.cells[at + i] = ((mix(mix(key ^ net.salt) + i) >> 16) * size) >> 15;
  }
}

/** The cells that are left for hidden units and prototypes. Below 0, the rest does not fit. */
export function freeCells({ cells, store }: Net, columns: number, tailCells: number): number {
  const paddedOutputs = store.outputs + 1;
  return cells.length - tailCells - paddedOutputs - columns * (RECORD_CELLS + paddedOutputs);
}

/** The largest shape for so many columns and such a tail that is no larger than the present one. */
function narrowShape(net: Net, columns: number, tailCells: number): void {
  const { shape } = net;
  const free = freeCells(net, columns, tailCells);
  const unitCells = columns + 1 + net.store.outputs;
  const groups = ((HIDDEN_SHARE * free) / (GROUP * unitCells) + 0.5) | 0;
  shape[HIDDEN] = Math.min(shape[HIDDEN], GROUP * groups);
  const pairs = ((free - shape[HIDDEN] * unitCells) / (columns + 2)) | 0;
  shape[ROOM] = Math.min(shape[ROOM], 2 * pairs);
  shape[FILLED] = Math.min(shape[FILLED], shape[ROOM]);
  shape[HAND] = 0;
  locate(net);
}

export function startShape(net: Net): void {
  const { shape, cells } = net;
  // Doubling leads back to half of the arena.
  let tailCells = cells.length >> 1;
  while (tailCells >= 2 * TAIL_CELLS_MIN) tailCells >>= 1;
  shape[TAIL_CELLS] = tailCells;
  shape[HIDDEN] = clamp(cells.length / CELLS_PER_HIDDEN, HIDDEN_START, HIDDEN_MAX) & -GROUP;
  shape[ROOM] = PROTOTYPES_MAX;
  narrowShape(net, 0, tailCells);
}

/** Makes room for this many columns and such a tail, which must fit. */
export function makeRoom(net: Net, columns: number, tailCells: number): void {
  const { cells, shape, biasesAt, blocksAt, blockCells } = net;
  const { outputs } = net.store;
  const hidden = shape[HIDDEN];
  const room = shape[ROOM];
  narrowShape(net, columns, tailCells);
  const kept = shape[HIDDEN];
  if (kept === hidden && shape[ROOM] === room) return;
  for (let output = 0; output <= outputs; output++) {
    moveCells(cells, room + output * hidden, shape[ROOM] + output * kept, kept);
  }
  moveCells(cells, biasesAt + hidden, net.biasesAt + kept, outputs);
  for (let column = 0; column < shape[COLUMNS]; column++) {
    const from = blocksAt + column * blockCells;
    const to = blockOf(net, column);
    const rest = outputs + (shape[ROOM] >> 1);
    moveCells(cells, from, to, RECORD_CELLS + kept);
    moveCells(cells, from + RECORD_CELLS + hidden, to + RECORD_CELLS + kept, rest);
  }
}

/** Opens a block of zeros at a place among the columns. */
export function insertBlock(net: Net, column: number): void {
  const { cells, shape } = net;
  makeRoom(net, shape[COLUMNS] + 1, shape[TAIL_CELLS]);
  const at = blockOf(net, column);
  moveCells(cells, at, at + net.blockCells, (shape[COLUMNS]++ - column) * net.blockCells);
  for (let i = 0; i < net.blockCells; i++) cells[at + i] = 0;
}

export function removeBlock(net: Net, column: number): void {
  const at = blockOf(net, column);
  moveCells(net.cells, at + net.blockCells, at, (--net.shape[COLUMNS] - column) * net.blockCells);
}
