// Mirrors src/learners/net/inputs.ts.

import { PRESENCE } from "../../../src/features/ids";
import { RELEVANCE_SHIFT, TOKEN_BITS, TOKEN_MAX } from "../../../src/learners/net/inputs";
import { CENTRE, RELEVANCE, UNIT } from "../../../src/learners/net/layout";
import * as call from "../lib/call";
import { mix } from "../lib/hash";
import { limited, squash } from "../lib/math";
import { floatOf, isGap, scaleValue, tallyOf } from "./columns";
import { blockOf, columns, inputsAt, netSalt, relevancesAt, tokensAt } from "./layout";

export const TOKEN_BYTES = 8;

export let tokensEnd: usize = 0;
/** How many of the example's features are columns. */
export let listedColumns = 0;

export function hashOf(id: u32): u32 {
  return mix(id ^ netSalt);
}

function addToken(id: u32, value: f32): void {
  if (value === 0) return;
  store<u32>(tokensEnd, hashOf(id));
  store<i32>(tokensEnd, i32(limited(squash(value), TOKEN_MAX) * f64(1 << TOKEN_BITS)), 4);
  tokensEnd += TOKEN_BYTES;
}

function setInput(column: i32, input: i32, relevance: i32): void {
  store<i16>(inputsAt + 2 * column, input);
  store<i16>(relevancesAt + 2 * column, relevance);
}

export function readInputs(example: i32): void {
  const ids = call.idsOf(example);
  const values = call.valuesOf(example);
  const end: usize = 4 * call.nonZerosOf(example);
  let at: usize = 0;
  tokensEnd = tokensAt;
  listedColumns = 0;
  for (let column = 0; column < columns; column++) {
    const record = blockOf(column);
    const id = load<u32>(record);
    for (; at < end && load<u32>(ids + at) < id; at += 4) {
      addToken(load<u32>(ids + at), load<f32>(values + at));
    }
    let value: f64 = 0;
    if (at < end && load<u32>(ids + at) === id) {
      value = load<f32>(values + at);
      at += 4;
      listedColumns++;
    } else if (isGap(tallyOf(record))) {
      setInput(column, 0, 0);
      addToken(mix(id + PRESENCE), 1);
      continue;
    }
    const input = inline.always(scaleValue(value, floatOf(record, CENTRE), floatOf(record, UNIT)));
    setInput(column, input, load<i16>(record, 2 * RELEVANCE) >> RELEVANCE_SHIFT);
  }
  for (; at < end; at += 4) addToken(load<u32>(ids + at), load<f32>(values + at));
  // Columns are read in pairs, and this partner of an odd one adds nothing.
  setInput(columns, 0, 0);
}
