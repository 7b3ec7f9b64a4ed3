// The kept rows. The row in hand lies in the scratch's words, after the features.

import type { Scratch } from "../../memory/scratch.js";
import { clamp, sqrt } from "../../structures/math.js";
import { doublesOf, VOTE } from "./features.js";
import { FILLED, type Personal, SIGNATURE, WIDTH } from "./layout.js";

/** A row's value is a whole number, with this many steps for a standard deviation. */
export const ROW_STEPS = 32;
export const ROW_STEPS_MAX = 127;
/** A mark is a row's class, and in its low bits how many examples the row is the mean of. */
export const MASS_BITS = 4;
export const MASS_MAX = (1 << MASS_BITS) - 1;
/** The mean squared distance, in standard deviations, at which a row's nearness is 1/256. */
export const REACH = 0.6;
/**
 * Or this share of the example's own mean square, if that is more. The base's deviations say nothing
 * of how much a class varies far from all that the base has seen.
 */
export const FAR_REACH_SHARE = 0.3;
/** A nearness that votes for no class, so that the vote fades away from all rows. */
export const ABSTENTION = 0.01;
/** This is added in proportion to the classes without rows, which might lie anywhere. */
export const UNSEEN_ABSTENTION = 0.3;

export function classOfRow({ marks, marksAt }: Personal, row: number): number {
  return marks[marksAt + row] >> MASS_BITS;
}

export function massOf({ marks, marksAt }: Personal, row: number): number {
  return marks[marksAt + row] & MASS_MAX;
}

/** Makes the example's columns the row in hand. Columns beyond the width are added to earlier ones. */
export function takeColumns(
  { shape, columns, columnScale }: Personal,
  { words, doubles, count }: Scratch,
): void {
  const width = shape[WIDTH];
  const steps = ROW_STEPS / columnScale / sqrt(Math.max(1, columns / width));
  for (let i = 0; i < width; i++) {
    let sum = 0;
    for (let column = i; column < columns; column += width) sum += doubles[column];
    words[count + i] = Math.floor(clamp(sum * steps, -ROW_STEPS_MAX, ROW_STEPS_MAX) + 1 / 2);
  }
}

/** Makes a kept row the row in hand. */
export function takeRow(model: Personal, row: number, { words, count }: Scratch): void {
  const width = model.shape[WIDTH];
  for (let i = 0; i < width; i++) words[count + i] = model.bytes[model.rowsAt + row * width + i];
}

/** The squared distance of a row from the one in hand, in steps. */
function distanceTo(model: Personal, row: number, { words, count }: Scratch): number {
  const { bytes } = model;
  const width = model.shape[WIDTH];
  const start = model.rowsAt + row * width;
  let sum = 0;
  for (let i = 0; i < width; i++) {
    const difference = bytes[start + i] - words[count + i];
    sum += difference * difference;
  }
  return sum;
}

/** For the row in hand, in squared steps. */
function reachOf({ shape }: Personal, { words, count }: Scratch): number {
  let squares = 0;
  for (let i = 0; i < shape[WIDTH]; i++) squares += words[count + i] * words[count + i];
  return Math.max(REACH * ROW_STEPS * ROW_STEPS * shape[WIDTH], FAR_REACH_SHARE * squares);
}

/** Sets each class's `VOTE` to its share of the rows' nearness. Rows of other columns say nothing. */
export function countVotes(
  model: Personal,
  scratch: Scratch,
  classes: number,
  coverage: number,
): void {
  const { shape } = model;
  const { doubles } = scratch;
  for (let k = 0; k < classes; k++) doubles[doublesOf(scratch, k) + VOTE] = 0;
  if (!shape[FILLED] || shape[SIGNATURE] !== model.signature) return;
  takeColumns(model, scratch);
  const reach = reachOf(model, scratch);
  let total = ABSTENTION + UNSEEN_ABSTENTION * (1 - coverage);
  for (let row = 0; row < shape[FILLED]; row++) {
    // An eighth power falls as a Gaussian does nearby, and more gently far away.
    let nearness = reach / (reach + distanceTo(model, row, scratch));
    for (let squarings = 0; squarings < 3; squarings++) nearness *= nearness;
    doubles[doublesOf(scratch, classOfRow(model, row)) + VOTE] += nearness;
    total += nearness;
  }
  // The rows know nothing of tokens, so they count as far as columns make up the example.
  const share = model.columns / scratch.count;
  for (let k = 0; k < classes; k++)
    doubles[doublesOf(scratch, k) + VOTE] *= (share * share) / total;
}

/** Moves a row toward the one in hand, which has this mass. A row without mass becomes it. */
function blend(model: Personal, row: number, mass: number, { words, count }: Scratch): void {
  const { bytes } = model;
  const width = model.shape[WIDTH];
  const total = massOf(model, row) + mass;
  for (let i = 0, at = model.rowsAt + row * width; i < width; i++, at++) {
    bytes[at] += Math.floor(((words[count + i] - bytes[at]) * mass) / total + 1 / 2);
  }
  model.marks[model.marksAt + row] += Math.min(total, MASS_MAX) - massOf(model, row);
}

function setRow(model: Personal, row: number, label: number, mass: number, scratch: Scratch): void {
  model.marks[model.marksAt + row] = label << MASS_BITS;
  blend(model, row, mass, scratch);
}

/** The last row takes its place. */
export function dropRow(model: Personal, row: number, scratch: Scratch): void {
  const last = --model.shape[FILLED];
  takeRow(model, last, scratch);
  setRow(model, row, classOfRow(model, last), massOf(model, last), scratch);
}

/** The lightest row of the class that has the most rows. */
function spareRow(model: Personal, { words, count }: Scratch): number {
  const filled = model.shape[FILLED];
  for (let row = 0; row < filled; row++) words[count + classOfRow(model, row)] = 0;
  for (let row = 0; row < filled; row++) words[count + classOfRow(model, row)]++;
  let spare = 0;
  for (let row = 1; row < filled; row++) {
    const lead = words[count + classOfRow(model, row)] - words[count + classOfRow(model, spare)];
    if (lead ? lead > 0 : massOf(model, row) < massOf(model, spare)) spare = row;
  }
  return spare;
}

/** Frees a row by blending it into the nearest of its class, so that the classes stay balanced. */
function makeRoom(model: Personal, scratch: Scratch): void {
  const spare = spareRow(model, scratch);
  takeRow(model, spare, scratch);
  let nearest = spare;
  let least = Number.MAX_VALUE;
  for (let row = 0; row < model.shape[FILLED]; row++) {
    if (row === spare || classOfRow(model, row) !== classOfRow(model, spare)) continue;
    const distance = distanceTo(model, row, scratch);
    if (distance >= least) continue;
    least = distance;
    nearest = row;
  }
  blend(model, nearest, massOf(model, spare), scratch);
  dropRow(model, spare, scratch);
}

/** Keeps the row in hand. One row is always left free for the next. */
export function keepRow(model: Personal, label: number, mass: number, scratch: Scratch): void {
  setRow(model, model.shape[FILLED]++, label, mass, scratch);
  if (model.shape[FILLED] === model.room) makeRoom(model, scratch);
}
