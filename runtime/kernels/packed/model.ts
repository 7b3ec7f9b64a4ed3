// Where the parts of a packed model are, in the order of runtime/methods/packed.ts.

import { partAt, partLength } from "../lib/call";

export function state(): usize {
  return partAt(0);
}

export function intercepts(): usize {
  return partAt(1);
}

export function tableKeys(): usize {
  return partAt(2);
}

export function tableCells(): usize {
  return partAt(3);
}

export function tableEntries(): u32 {
  return partLength(3);
}

export function columnCounts(): usize {
  return partAt(4);
}

export function tail(): usize {
  return partAt(5);
}

export function tailLength(): u32 {
  return partLength(5);
}

/** The tail's first cells, which hold the columns' records. */
export function lentCells(): u32 {
  return u32(load<u16>(columnCounts(), 2)) << 4;
}

export const TAIL_SQUARES: usize = 0;
export const MEAN_LENGTH: usize = 8;
export const MEAN_SQUARES: usize = 16;
export const FORGETTING_CURSOR: usize = 24;
