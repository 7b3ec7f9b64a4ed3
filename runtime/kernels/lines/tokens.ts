// The same ids as src/features/ids.ts and text.ts give, for text in ASCII.

import { UNIT_MULTIPLIER, UNIT_SHIFT } from "../../../src/features/ids";
import { MISSING_CELLS_AT } from "../../specs/lines";
import { byteAt, DOLLAR, isLetterOrDigit, isSpace, LOWER_CASE } from "../lib/ascii";
import { separatorsAt } from "../lib/digits";
import { mix } from "../lib/hash";
import { add } from "./features";

export function hashUnit(state: i32, unit: i32): i32 {
  const product = (state ^ unit) * UNIT_MULTIPLIER;
  return product ^ (product >>> UNIT_SHIFT);
}

export function hashBytes(scope: i32, start: usize, end: usize): i32 {
  let state = scope;
  for (let at = start; at < end; at++) state = hashUnit(state, byteAt(at));
  return mix(state);
}

export function scopeOf(fieldId: i32, kind: i32): i32 {
  return mix(fieldId + kind);
}

/** `end` if the byte does not come before it. */
export function find(byte: i32, from: usize, end: usize): usize {
  const wanted = i8x16.splat(i8(byte));
  for (let at = from; at < end; at += 16) {
    const found = i8x16.bitmask(i8x16.eq(v128.load(at), wanted));
    if (found !== 0) return min(at + ctz(found), end);
  }
  return end;
}

export function startOfToken(from: usize, end: usize): usize {
  let at = from;
  while (at < end && isSpace(byteAt(at))) at++;
  return at;
}

export function endOfToken(from: usize, end: usize): usize {
  let at = from;
  while (at < end && !isSpace(byteAt(at))) at += ctz(separatorsAt(at + 1) | (1 << 15)) + 1;
  return min(at, end);
}

/** Up to seven bytes as one number. */
export function packed(start: usize, end: usize): u64 {
  return load<u64>(start) & ((u64(1) << (8 * u64(end - start))) - 1);
}

export function isMissing(start: usize, end: usize): bool {
  if (end - start > 4) return false;
  const cell = u32(packed(start, end));
  if (byteAt(end - 1) === 0) return start === end;
  let at: usize = MISSING_CELLS_AT;
  while (load<u32>(at) !== cell && load<u32>(at) !== 0) at += 4;
  return load<u32>(at) === cell;
}

/** The byte at `end` is no letter, digit or dollar. */
export function addWords(scope: i32, start: usize, end: usize): void {
  for (let at = start; at < end; at++) {
    if (isLetterOrDigit(byteAt(at))) {
      let state = scope;
      do state = hashUnit(state, byteAt(at++) | LOWER_CASE);
      while (isLetterOrDigit(byteAt(at)));
      add(mix(state), 1);
    }
    if (byteAt(at) === DOLLAR) add(mix(hashUnit(scope, DOLLAR)), 1);
  }
}
