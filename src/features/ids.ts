import { imul } from "../imul.js";
import { mix } from "../structures/hash.js";

// A feature's id is a hash of its field and its token. It does not depend on a model's seed, so
// all models agree on it. Saved models depend on these functions: they never change.

/** The state that tokens outside any field, and top-level field names, start from. */
export const ROOT = -2128831035;

/** Keep a field's number, categories, words and inner fields apart. */
export const CATEGORY = 1;
export const WORD = 2;
export const NESTED = 3;
export const PRESENCE = 4;

export const UNIT_MULTIPLIER = 0x2c1b3c6d;
export const UNIT_SHIFT = 15;

export function hashUnit(state: number, unit: number): number {
  const product = imul(state ^ unit, UNIT_MULTIPLIER);
  return product ^ (product >>> UNIT_SHIFT);
}

/** The id of a token, or of a numeric field. Signed: storing it in a `Uint32Array` unsigns it. */
export function hashText(scope: number, text: string): number {
  let state = scope;
  for (let i = 0; i < text.length; i++) state = hashUnit(state, text.charCodeAt(i));
  return mix(state);
}

/** The state that the tokens of one kind in a field start from. */
export function scopeOf(fieldId: number, kind: number): number {
  return mix(fieldId + kind);
}

/** The id of the feature which says that a numeric field has a value. */
export function presenceId(fieldId: number): number {
  return scopeOf(fieldId, PRESENCE);
}
