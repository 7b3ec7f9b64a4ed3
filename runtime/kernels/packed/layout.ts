// Mirrors src/learners/packed/layout.ts, for C.

import {
  BUCKET_BYTES,
  COLUMN_COUNTS,
  DOUBLING_BYTES,
  GAIN,
  INTERCEPT_CELLS,
  MEAN_SQUARES,
  PACE,
  STATE_CELLS,
  TABLE_TENTHS_MAX,
  TABLE_TENTHS_MIN,
  TAIL_BYTES_MIN,
  TRUSTS_QUANTITIES,
  TYPICAL_WEIGHT,
  WAYS,
} from "../../../src/learners/packed/layout";
import { REGRESSION } from "../../../src/memory/layout";
import { PARTS } from "../../specs/packed";
import { examplesLearned, outputs, placePart, task } from "../lib/call";
import { setState, stateAt } from "./model";

function tableShare(bytes: i32): f64 {
  let tenths = TABLE_TENTHS_MIN;
  for (let size = DOUBLING_BYTES; size < bytes && tenths < TABLE_TENTHS_MAX; size *= 2) tenths++;
  return f64(tenths) / 10;
}

export function layOutPacked(start: usize, bytes: i32): usize {
  const free = bytes - 4 * (STATE_CELLS + INTERCEPT_CELLS * outputs()) - 2 * COLUMN_COUNTS;
  const tableBytes = min(f64(free) * tableShare(free), f64(free - TAIL_BYTES_MIN));
  const buckets = outputs() * max(1, i32(tableBytes / BUCKET_BYTES / f64(outputs())));
  let end = placePart<f32>(PARTS.state, start, STATE_CELLS);
  end = placePart<f32>(PARTS.intercepts, end, INTERCEPT_CELLS * outputs());
  end = placePart<u32>(PARTS.tableKeys, end, WAYS * buckets);
  end = placePart<i16>(PARTS.tableWeights, end, WAYS * buckets);
  end = placePart<u16>(PARTS.columnCounts, end, COLUMN_COUNTS);
  return placePart<i8>(PARTS.tail, end, max(TAIL_BYTES_MIN, free - BUCKET_BYTES * buckets));
}

export function initialisePacked(): void {
  setState(TYPICAL_WEIGHT, 1);
  setState(PACE, 1);
  setState(TRUSTS_QUANTITIES, f64(examplesLearned() === 0));
  if (task() !== REGRESSION) setState(GAIN, 1);
}

export function upgradePacked(): void {
  // A float lies within a double that has been read by then.
  for (let cell = 0; cell < STATE_CELLS; cell++) {
    setState(cell, cell <= MEAN_SQUARES ? load<f64>(stateAt(2 * cell)) : 0);
  }
  initialisePacked();
}
