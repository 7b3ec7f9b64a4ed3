// Mirrors src/learners/personal/rows.ts. Where that copies a kept row into the hand, this passes its address.

import { VOTE } from "../../../src/learners/personal/features";
import { FILLED, MARK_BYTES, SIGNATURE, WIDTH } from "../../../src/learners/personal/layout";
import {
  ABSTENTION,
  FAR_REACH_SHARE,
  MASS_BITS,
  MASS_MAX,
  REACH,
  ROW_STEPS,
  ROW_STEPS_MAX,
  UNSEEN_ABSTENTION,
} from "../../../src/learners/personal/rows";
import { limited, squareRoot } from "../lib/math";
import {
  addToDouble,
  columnScale,
  columns,
  doubleOf,
  featureCount,
  featureValue,
  handAt,
  setDouble,
  signature,
} from "./features";
import { marksAt, room, rowsAt, setShape, shape } from "./layout";

function markAt(row: i32): usize {
  return marksAt + MARK_BYTES * row;
}

function valuesOf(row: i32): usize {
  return rowsAt + row * shape(WIDTH);
}

export function classOfRow(row: i32): i32 {
  return i32(load<u16>(markAt(row))) >> MASS_BITS;
}

export function massOf(row: i32): i32 {
  return load<u16>(markAt(row)) & MASS_MAX;
}

function takeColumns(): void {
  const width = shape(WIDTH);
  const steps = ROW_STEPS / columnScale / squareRoot(max(1.0, f64(columns()) / f64(width)));
  for (let i = 0; i < width; i++) {
    let sum: f64 = 0;
    for (let column = i; column < columns(); column += width) sum += featureValue(column);
    store<i8>(handAt + i, i32(floor(limited(sum * steps, ROW_STEPS_MAX) + 0.5)));
  }
}

function distanceTo(row: i32, other: usize): i32 {
  const values = valuesOf(row);
  let sum = 0;
  for (let i = shape(WIDTH) - 1; i >= 0; i--) {
    const difference = i32(load<i8>(values + i)) - i32(load<i8>(other + i));
    sum += difference * difference;
  }
  return sum;
}

function reachOfHand(): f64 {
  let squares = 0;
  for (let i = 0; i < shape(WIDTH); i++) {
    const value = i32(load<i8>(handAt + i));
    squares += value * value;
  }
  return max(REACH * ROW_STEPS * ROW_STEPS * f64(shape(WIDTH)), FAR_REACH_SHARE * f64(squares));
}

export function countVotes(classes: i32, coverage: f64): void {
  for (let k = 0; k < classes; k++) setDouble(k, VOTE, 0);
  if (shape(FILLED) === 0 || shape(SIGNATURE) !== signature) return;
  takeColumns();
  const reach = reachOfHand();
  let total = ABSTENTION + UNSEEN_ABSTENTION * (1 - coverage);
  for (let row = 0; row < shape(FILLED); row++) {
    let nearness = reach / (reach + f64(distanceTo(row, handAt)));
    for (let squarings = 0; squarings < 3; squarings++) nearness *= nearness;
    addToDouble(classOfRow(row), VOTE, nearness);
    total += nearness;
  }
  const share = f64(columns()) / f64(featureCount);
  for (let k = 0; k < classes; k++)
    setDouble(k, VOTE, doubleOf(k, VOTE) * ((share * share) / total));
}

function blend(row: i32, other: usize, mass: i32): void {
  const total = massOf(row) + mass;
  for (let i = 0; i < shape(WIDTH); i++) {
    const own = i32(load<i8>(valuesOf(row) + i));
    const pull = (i32(load<i8>(other + i)) - own) * mass;
    store<i8>(valuesOf(row) + i, own + i32(floor(f64(pull) / f64(total) + 0.5)));
  }
  store<u16>(markAt(row), (classOfRow(row) << MASS_BITS) + min(total, MASS_MAX));
}

function setRow(row: i32, values: usize, mark: i32): void {
  memory.copy(valuesOf(row), values, shape(WIDTH));
  store<u16>(markAt(row), mark);
}

export function dropRow(row: i32): void {
  const last = shape(FILLED) - 1;
  setShape(FILLED, last);
  setRow(row, valuesOf(last), load<u16>(markAt(last)));
}

/** Where the rows of a row's class are counted. */
function tallyAt(row: i32): usize {
  return handAt + 2 * classOfRow(row);
}

function spareRow(): i32 {
  const filled = shape(FILLED);
  for (let row = 0; row < filled; row++) store<u16>(tallyAt(row), 0);
  for (let row = 0; row < filled; row++) store<u16>(tallyAt(row), load<u16>(tallyAt(row)) + 1);
  let spare = 0;
  for (let row = 1; row < filled; row++) {
    const lead = i32(load<u16>(tallyAt(row))) - i32(load<u16>(tallyAt(spare)));
    if (lead !== 0 ? lead > 0 : massOf(row) < massOf(spare)) spare = row;
  }
  return spare;
}

function makeRoom(): void {
  const spare = spareRow();
  let nearest = spare;
  let least = i32.MAX_VALUE;
  for (let row = 0; row < shape(FILLED); row++) {
    if (row === spare || classOfRow(row) !== classOfRow(spare)) continue;
    const distance = distanceTo(row, valuesOf(spare));
    if (distance >= least) continue;
    least = distance;
    nearest = row;
  }
  blend(nearest, valuesOf(spare), massOf(spare));
  dropRow(spare);
}

export function keepExample(label: i32): void {
  if (room === 0 || columns() === 0) return;
  const row = shape(SIGNATURE) === signature ? shape(FILLED) : 0;
  setShape(SIGNATURE, signature);
  setShape(FILLED, row + 1);
  takeColumns();
  setRow(row, handAt, (label << MASS_BITS) + 1);
  if (row + 1 === room) makeRoom();
}
