// Mirrors src/learners/net/admission.ts.

import {
  CELLS_PER_INDICATOR,
  OPENING_EXAMPLES,
  SIGHTINGS_MASK,
  SIGHTINGS_NEEDED,
  START_SQUARES,
} from "../../../src/learners/net/admission";
import { QUANTITY, STALE } from "../../../src/learners/net/columns";
import { ONE } from "../../../src/learners/net/layer";
import {
  CENTRE,
  MEAN,
  RELEVANCE,
  TAIL_CELLS,
  TALLY,
  TRIAL_SLOTS,
} from "../../../src/learners/net/layout";
import { RELEVANCE_MAX } from "../../../src/learners/net/prototypes";
import { COLUMNS_MAX } from "../../../src/learners/net/shape";
import { PARTS } from "../../specs/net";
import * as call from "../lib/call";
import { seek } from "../lib/columns";
import { tallyOf } from "./columns";
import { hashOf, listedColumns } from "./inputs";
import { arenaCells, blockOf, columns, hidden, RECORD_BYTES, shape } from "./layout";
import { drawWeights, freeCells, insertBlock, removeBlock } from "./shape";

function isQuantity(id: u32): bool {
  const place = seek(call.quantities(), call.quantityCount(), 4, id);
  return place < call.quantityCount() && load<u32>(call.quantities() + 4 * place) === id;
}

function trialAt(bits: u32): usize {
  return call.partAt(PARTS.trials) + 2 * (bits % TRIAL_SLOTS);
}

function passesTrial(hash: u32): bool {
  const fingerprint = (hash >>> 16) & ~SIGHTINGS_MASK;
  let trial = u32(load<u16>(trialAt(hash)));
  if ((trial & SIGHTINGS_MASK) === 0) trial = fingerprint;
  if ((trial & ~SIGHTINGS_MASK) !== fingerprint) return false;
  const passes = ++trial >= fingerprint + SIGHTINGS_NEEDED;
  store<u16>(trialAt(hash), passes ? 0 : trial);
  return passes;
}

function staleColumn(): i32 {
  for (let column = 0; column < columns; column++) {
    if ((tallyOf(blockOf(column)) & STALE) === STALE) return column;
  }
  return -1;
}

function hasRoom(isIndicator: bool): bool {
  if (isIndicator && CELLS_PER_INDICATOR * (columns + 1) > arenaCells()) return false;
  return columns < COLUMNS_MAX && freeCells(columns + 1, shape(TAIL_CELLS)) >= 0;
}

function admit(id: u32, value: f32, length: i32, place: i32): i32 {
  const tally = isQuantity(id) ? QUANTITY : 0;
  const isIndicator = tally === 0 && value === 1;
  const stale = staleColumn();
  if (stale >= 0) removeBlock(stale);
  else if (!hasRoom(isIndicator)) return -1;
  const column = stale >= 0 && stale < place ? place - 1 : place;
  insertBlock(column);
  const record = blockOf(column);
  store<u32>(record, id);
  store<f32>(record, isIndicator ? 0 : value, 4 * CENTRE);
  store<f32>(record, isIndicator ? 0 : value, 4 * MEAN);
  store<i16>(record, RELEVANCE_MAX, 2 * RELEVANCE);
  store<i16>(record, tally + i32(isIndicator), 2 * TALLY);
  drawWeights(record + RECORD_BYTES, hidden, i32(sqrt(f64(START_SQUARES) / f64(length)) * ONE), id);
  return column;
}

/** Needs what `readInputs` found. */
export function admitColumns(example: i32): bool {
  const length = call.nonZerosOf(example);
  const waning = trialAt(call.exampleBits());
  if (load<u16>(waning) & SIGHTINGS_MASK) store<u16>(waning, load<u16>(waning) - 1);
  if (listedColumns === length) return false;
  let changed = false;
  for (let at = 0, place = 0; at < length; at++) {
    const id = load<u32>(call.idsOf(example) + 4 * at);
    while (place < columns && load<u32>(blockOf(place)) < id) place++;
    if (place < columns && load<u32>(blockOf(place)) === id) continue;
    const skipsTrial = call.examplesLearned() < OPENING_EXAMPLES && isQuantity(id);
    if (!skipsTrial && !passesTrial(hashOf(id))) continue;
    const column = admit(id, load<f32>(call.valuesOf(example) + 4 * at), length, place);
    if (column < 0) continue;
    place = column;
    changed = true;
  }
  return changed;
}
