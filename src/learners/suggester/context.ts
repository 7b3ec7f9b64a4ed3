import type { Encoder, Kinds } from "../../features/encode.js";
import { hashText, ROOT } from "../../features/ids.js";
import type { Input } from "../../features/input.js";
import { Sparse } from "../../features/sparse.js";
import { spell, Text } from "../../features/text.js";
import { mix } from "../../structures/hash.js";
import { sqrt } from "../../structures/math.js";
import { centreOf, spreadOf } from "./fields.js";
import { TAG_BITS, type Tables } from "./layout.js";

/** What a context gives for one field. */
export interface FieldValues {
  tag: number;
  /** Categories, tokens and words, sorted and each once. */
  tokens: string[];
  number: number | undefined;
}

export interface Clue {
  key: number;
  /** Its field's row. */
  field: number;
  /** Below 1 where many clues speak at once. */
  strength: number;
  /** A bin has none. */
  token: string | undefined;
}

/** A number falls in this many bins, each `BIN_RATIO` times as narrow as the last. */
const BIN_LEVELS = 3;
const BIN_RATIO = 4;
const BIN_WIDTH_MIN = 1e-30;
/** Up to this many fields speak at full strength. */
const FIELDS_AT_FULL_STRENGTH = 10;

/** The fields of any input, sorted by tag so that their order in it does not matter. */
export function readContext(encoder: Encoder, input: Input, kinds: Kinds): FieldValues[] {
  const { ids, values, start, end } = encoder.encode(input, kinds, true);
  const byTag = new Map<number, FieldValues>();
  const add = (field: string | undefined, value: string | number): void => {
    const tag = (field === undefined ? ROOT : hashText(ROOT, field)) >>> (32 - TAG_BITS);
    const given = byTag.get(tag) ?? { tag, tokens: [], number: undefined };
    byTag.set(tag, given);
    if (typeof value === "string") given.tokens.push(value);
    else given.number = value;
  };
  encoder.origins.eachFeature((_id, { field, value }, from, to) =>
    add(field, value instanceof Text ? spell(value.content, from, to) : value),
  );
  for (let i = start; i < end && encoder.origins.count === 0; i++) {
    if (input instanceof Sparse) add(undefined, String(ids[i]));
    else add(String(ids[i]), values[i]);
  }
  const context = [...byTag.values()].sort((a, b) => a.tag - b.tag);
  for (const given of context) {
    if (given.tokens.length > 1) given.tokens = [...new Set(given.tokens)].sort();
  }
  return context;
}

export function keyOf({ cells, keySalt }: Tables, tag: number, token: string): number {
  return hashText(mix(keySalt + tag), token) & cells.columns.key.max;
}

/**
 * Widths are powers of `BIN_RATIO` and bins start at their multiples, so that a bin keeps its
 * meaning while the scale moves. Far from the centre, where numbers are few, bins are wider.
 */
function binKeysOf(tables: Tables, { tag, number }: FieldValues): number[] {
  const scale = tables.scales.find(tables.scales.columns.tag, tag);
  if (number === undefined || scale < 0) return [];
  const distance = Math.abs(number - centreOf(tables, scale));
  const usual = Math.max(spreadOf(tables, scale), distance / BIN_RATIO) || Math.abs(number);
  let [width, power] = [1, 0];
  for (; width <= usual; power++) width *= BIN_RATIO;
  for (; width > Math.max(BIN_RATIO * usual, BIN_WIDTH_MIN); power--) width /= BIN_RATIO;
  const keys: number[] = [];
  for (let level = 0; level < BIN_LEVELS; level++, width /= BIN_RATIO) {
    keys.push(keyOf(tables, ~tag, `${power - level} ${Math.floor(number / width) | 0}`));
  }
  return keys;
}

/** The clues of those fields of a context that the tables hold. */
export function cluesOf(tables: Tables, context: readonly FieldValues[]): Clue[] {
  const { fields } = tables;
  const clues: Clue[] = [];
  let held = 0;
  for (const given of context) {
    const field = fields.find(fields.columns.tag, given.tag);
    if (field < 0) continue;
    held++;
    const binKeys = binKeysOf(tables, given);
    const strength = 1 / sqrt(binKeys.length + given.tokens.length);
    for (const key of binKeys) clues.push({ key, field, strength, token: undefined });
    for (const token of given.tokens) {
      clues.push({ key: keyOf(tables, given.tag, token), field, strength, token });
    }
  }
  if (held > FIELDS_AT_FULL_STRENGTH) {
    const crowding = sqrt(FIELDS_AT_FULL_STRENGTH / held);
    for (const clue of clues) clue.strength *= crowding;
  }
  return clues;
}

/** Where the run of a key ends, given where it starts. */
export function endOfRun({ cells }: Tables, start: number, key: number): number {
  let end = start;
  while (end < cells.count && cells.get(end, cells.columns.key) === key) end++;
  return end;
}
