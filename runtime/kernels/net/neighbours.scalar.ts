// Finds and moves the nearest prototypes, one at a time.

import { INPUT_MAX } from "../../../src/learners/net/columns";
import { FILLED, NEIGHBOURS } from "../../../src/learners/net/layout";
import { MOVE_BITS } from "../../../src/learners/net/prototypes";
import { PROTOTYPE_BITS } from "../../../src/learners/net/shape";
import { DISTANCE_MAX, NO_KEY } from "../../../src/learners/net/vote";
import {
  blockBytes,
  columns,
  inputOf,
  inputsAt,
  keysAt,
  movesAt,
  neighbourAt,
  neighbourCount,
  relevancesAt,
  shape,
  tugsAt,
  valuesOf,
} from "./layout";

/** Gives up once the sum has reached `limit`. */
function distanceTo(prototype: i32, floor: i32, limit: i32): i32 {
  const stride = blockBytes;
  const toRelevance = relevancesAt - inputsAt;
  let value = valuesOf(0) + prototype;
  let sum = floor;
  for (let at = inputsAt, end = at + 2 * columns; at < end && sum < limit; at += 2) {
    sum += i32(load<i16>(at + toRelevance)) * abs(i32(load<i16>(at)) - i32(load<i8>(value)));
    value += stride;
  }
  return sum;
}

export function findNeighbours(floor: i32, shift: i32): void {
  const last = keysAt + 4 * (NEIGHBOURS - 1);
  for (let at = keysAt; at <= last; at += 4) store<i32>(at, NO_KEY);
  for (let prototype = 0; prototype < shape(FILLED); prototype++) {
    const sum = distanceTo(prototype, floor, (load<i32>(last) >> PROTOTYPE_BITS) << shift);
    const key = (min(sum >> shift, DISTANCE_MAX) << PROTOTYPE_BITS) + prototype;
    if (key > load<i32>(last)) continue;
    let at = last;
    for (; at > keysAt && load<i32>(at - 4) > key; at -= 4) store<i32>(at, load<i32>(at - 4));
    store<i32>(at, key);
  }
}

/** Only a vector has lanes to fill. */
export function padNeighbours(): void {}

export function moveInColumn(column: i32, dither: u32): i32 {
  const input = inputOf(column);
  const values = valuesOf(column);
  let strain = 0;
  for (let rank = 0, count = neighbourCount(); rank < count; rank++) {
    const at = values + neighbourAt(rank);
    const difference = input - i32(load<i8>(at));
    const change = (i32(load<i16>(movesAt + 2 * rank)) * difference + i32(dither)) >> MOVE_BITS;
    strain += i32(load<i16>(tugsAt + 2 * rank)) * abs(difference);
    store<i8>(at, max(-INPUT_MAX, min(i32(load<i8>(at)) + change, INPUT_MAX)));
  }
  return strain;
}
