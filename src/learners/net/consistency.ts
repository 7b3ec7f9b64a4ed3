import { BINARY, REGRESSION } from "../../memory/layout.js";
import { PACE_MAX, TRACE as PACE_TRACE } from "../../structures/pace.js";
import {
  blockOf,
  CENTRE,
  COLUMNS,
  DEVIATION,
  FILLED,
  FLOOR,
  GATED,
  HAND,
  HIDDEN,
  LAYER,
  locate,
  type Net,
  PACE,
  RELEVANCE,
  ROOM,
  recordOf,
  TAIL_CELLS,
  TAIL_USED,
  TALLY,
  UNIT,
} from "./layout.js";
import { FLOOR_MAX, FLOOR_MIN, RELEVANCE_MIN } from "./prototypes.js";
import { COLUMNS_MAX, freeCells, GROUP, HIDDEN_MAX, PROTOTYPES_MAX } from "./shape.js";
import { LEVEL_MASK } from "./tail.js";
import { GATE_MAX, LAYER_GATE_MIN } from "./update.js";
import { labelOf } from "./vote.js";

export const STATE_MAX = 1e30;

function isShapeSound(net: Net): boolean {
  const { shape, cells } = net;
  for (let i = 0; i < shape.length; i++) if (shape[i] < 0 || shape[i] > cells.length) return false;
  const isBounded =
    shape[COLUMNS] <= COLUMNS_MAX && shape[HIDDEN] <= HIDDEN_MAX && shape[ROOM] <= PROTOTYPES_MAX;
  const isWhole = shape[HIDDEN] % GROUP === 0 && shape[ROOM] % 2 === 0 && shape[TAIL_CELLS] > 0;
  const isWithin = Math.max(shape[FILLED], shape[HAND]) <= shape[ROOM];
  if (!(isBounded && isWhole && isWithin)) return false;
  locate(net);
  return (
    freeCells(net, shape[COLUMNS], shape[TAIL_CELLS]) >= 0 &&
    blockOf(net, shape[COLUMNS]) + shape[TAIL_CELLS] <= cells.length
  );
}

function isTailCounted({ cells, shape }: Net): boolean {
  let used = 0;
  for (let at = cells.length - shape[TAIL_CELLS]; at < cells.length; at++) {
    if (cells[at] & LEVEL_MASK) used++;
  }
  return used === shape[TAIL_USED];
}

function isColumnSound(net: Net, column: number): boolean {
  const { cells, words, floats } = net;
  const record = recordOf(net, column);
  const block = blockOf(net, column);
  let sum = 0;
  for (let word = CENTRE; word <= DEVIATION; word++) sum += floats[record + word];
  return (
    (column === 0 || words[recordOf(net, column - 1)] < words[record]) &&
    sum * 0 === 0 &&
    Math.min(floats[record + UNIT], floats[record + DEVIATION], cells[block + TALLY]) >= 0 &&
    cells[block + RELEVANCE] >= RELEVANCE_MIN
  );
}

function isStateSound(state: Float32Array): boolean {
  let sound = state[LAYER] >= LAYER_GATE_MIN && state[PACE] <= PACE_MAX;
  for (let i = 0; i < state.length; i++) {
    const size = i === PACE + PACE_TRACE ? Math.abs(state[i]) : state[i];
    sound = sound && size >= 0 && size <= (i < GATED ? GATE_MAX : STATE_MAX);
  }
  return sound && state[FLOOR] >= FLOOR_MIN && state[FLOOR] <= FLOOR_MAX;
}

export function isNetConsistent(net: Net): boolean {
  const { task, outputs } = net.store;
  const classes = task === BINARY ? 2 : outputs;
  let sound = isShapeSound(net) && isTailCounted(net) && isStateSound(net.state);
  for (let i = 0; sound && i < net.shape[COLUMNS]; i++) sound = isColumnSound(net, i);
  for (let i = 0; sound && task !== REGRESSION && i < net.shape[FILLED]; i++) {
    sound = labelOf(net, i) < classes;
  }
  return sound;
}
