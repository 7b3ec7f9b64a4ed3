// Until its column arrives, a category with a large effect looks like corruption, and then no clean
// row can give it a weight. Its first weight has to come from the rows that were set aside.

import { log } from "../../structures/math.js";

/** Of the column's variance of 1. With more, the clean rows can weigh it themselves. */
const CLEAN_VARIANCE_MOST = 0.5;
/** Fewer rows have no median, and a weight would only hide their corruption. */
const ROWS_LEAST = 3;
/** The share of a category's rows that look corrupted. */
const FLAGGED_SHARE = 0.9;
/** The log odds against chance that it needs: a rare column's rows may all happen to be corrupted. */
const EVIDENCE_LEAST = 10;
/** A weight that multiplies the clean rows' median error by more is fitting true corruption. */
const HARM_MOST = 1.25;

/** Adds `weight` times a value's distance from `usual` to a row's fit. */
export interface Effect {
  weight: number;
  usual: number;
}

function median(values: Float64Array, count: number): number {
  return values.subarray(0, count).sort()[count >> 1];
}

function cleanVariance(column: Float32Array, corrupted: Uint8Array): number {
  let count = 0;
  let sum = 0;
  let squares = 0;
  for (let i = 0; i < column.length; i++) {
    if (corrupted[i]) continue;
    count++;
    sum += column[i];
    squares += column[i] * column[i];
  }
  return (squares - (sum * sum) / count) / count;
}

/** Whether the rows that stand out in a column are corrupted too often for chance. */
function isBeyondChance(flagged: number, clean: number, corruptedShare: number): boolean {
  if (flagged < ROWS_LEAST) return false;
  const evidence =
    flagged * log(FLAGGED_SHARE / corruptedShare) +
    clean * log((1 - FLAGGED_SHARE) / (1 - corruptedShare));
  return evidence >= EVIDENCE_LEAST;
}

/** The median effect of a standardised column, if it stands out in corrupted rows alone. */
export function categoryEffect(
  column: Float32Array,
  errors: Float64Array,
  corrupted: Uint8Array,
  scratch: Float64Array,
): Effect | undefined {
  if (cleanVariance(column, corrupted) > CLEAN_VARIANCE_MOST) return undefined;
  const cleanMedian = (valueAt: (row: number) => number): number => {
    let clean = 0;
    for (let i = 0; i < column.length; i++) if (!corrupted[i]) scratch[clean++] = valueAt(i);
    return median(scratch, clean);
  };
  const usual = cleanMedian((i) => column[i]);
  let count = 0;
  let cleanApart = 0;
  let corruptedRows = 0;
  for (let i = 0; i < column.length; i++) {
    if (corrupted[i]) corruptedRows++;
    const apart = column[i] - usual;
    if (Math.abs(apart) <= 1) continue;
    if (corrupted[i]) scratch[count++] = errors[i] / apart;
    else cleanApart++;
  }
  if (!isBeyondChance(count, cleanApart, corruptedRows / column.length)) return undefined;
  const weight = median(scratch, count);
  const before = cleanMedian((i) => Math.abs(errors[i]));
  const after = cleanMedian((i) => Math.abs(errors[i] - weight * (column[i] - usual)));
  return after <= HARM_MOST * before ? { weight, usual } : undefined;
}
