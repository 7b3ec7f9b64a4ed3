import type { Random } from "../../structures/random.js";
import type { Clue, FieldValues } from "./context.js";
import type { Eviction } from "./eviction.js";
import { addField, addScale, removeField, trackScale, usefulnessOf, weightOf } from "./fields.js";
import type { Tables } from "./layout.js";

// Which fields, and which new cells, are worth their bytes.

/** Fields and their scales take at most this part of the pool. */
const FIELDS_SHARE = 1 / 4;
/** While fields wait for room, the least useful one leaves once in this many examples. */
const TRIAL_EXAMPLES = 16;
/** Each time, a field that the context lacks has this chance to count as useless. */
const ABSENCE_RISK = 1 / 8;
/** Even a useless field gets this part of its cells, so that it can prove itself later. */
const CHANCE_MIN = 1 / 16;
/** One example may fill about this part of a full pool with new cells. */
const TURNOVER = 1 / 64;

function dropWeakestField(tables: Tables, context: readonly FieldValues[], random: Random): void {
  const { fields } = tables;
  const present = new Set(context.map(({ tag }) => tag));
  let [weakest, least] = [-1, Number.POSITIVE_INFINITY];
  for (let field = 0; field < fields.count; field++) {
    const isGone =
      !present.has(fields.get(field, fields.columns.tag)) && random.uniform() < ABSENCE_RISK;
    const naming = Math.abs(weightOf(tables, field, fields.columns.same));
    const worth = isGone ? 0 : usefulnessOf(tables, field) + naming;
    if (worth < least) [weakest, least] = [field, worth];
  }
  if (weakest >= 0) removeField(tables, weakest);
}

/** Returns whether the field has its rows now. */
function admitField(tables: Tables, { tag, number }: FieldValues, eviction: Eviction): boolean {
  const { pool, fields, scales } = tables;
  const lacksField = fields.find(fields.columns.tag, tag) < 0;
  const lacksScale = number !== undefined && scales.find(scales.columns.tag, tag) < 0;
  const needed = +lacksField * fields.rowBytes + +lacksScale * scales.rowBytes;
  if (needed === 0) return true;
  const used = fields.count * fields.rowBytes + scales.count * scales.rowBytes;
  if (used + needed > FIELDS_SHARE * pool.capacity || !eviction.makeRoom(needed)) return false;
  if (lacksField) addField(tables, tag);
  if (lacksScale) addScale(tables, tag, number);
  return true;
}

/** Gives rows to as many of a context's fields as may have them, and moves their scales. */
export function admitFields(
  tables: Tables,
  context: readonly FieldValues[],
  examples: number,
  eviction: Eviction,
  random: Random,
): void {
  const { scales } = tables;
  // Starting anywhere gives each waiting field the same chance.
  const first = random.below(context.length);
  let isAnyWaiting = false;
  for (let i = 0; i < context.length; i++) {
    const given = context[(first + i) % context.length];
    if (!admitField(tables, given, eviction)) isAnyWaiting = true;
    else if (given.number !== undefined) {
      trackScale(tables, scales.find(scales.columns.tag, given.tag), given.number, examples);
    }
  }
  if (isAnyWaiting && random.below(TRIAL_EXAMPLES) === 0) {
    dropWeakestField(tables, context, random);
  }
}

/** For each clue, the chance that a full pool makes room for a new cell of it. */
export function cellChancesOf(tables: Tables, clues: readonly Clue[]): number[] {
  const usefulness = clues.map(({ field }) => usefulnessOf(tables, field));
  const best = usefulness.reduce((a, b) => Math.max(a, b), Number.MIN_VALUE);
  const chances = usefulness.map((each) => Math.max(CHANCE_MIN, each / best));
  const expectedBytes = tables.cells.rowBytes * chances.reduce((a, b) => a + b, 0);
  const scale = Math.min(1, (TURNOVER * tables.pool.capacity) / expectedBytes);
  return chances.map((chance) => scale * chance);
}
