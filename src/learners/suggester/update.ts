import type { BitColumn } from "../../structures/bit-tables.js";
import { clamp, squash } from "../../structures/math.js";
import type { Random } from "../../structures/random.js";
import { encodeText } from "../../structures/utf8.js";
import { admitFields, cellChancesOf } from "./admission.js";
import { type Clue, cluesOf, endOfRun, type FieldValues, keyOf } from "./context.js";
import { addCell, countInRun, countItem, passTime } from "./counts.js";
import { Eviction } from "./eviction.js";
import { setWeight, weightOf } from "./fields.js";
import { appendItem, findItem, removeItem } from "./items.js";
import { FAST, MEDIUM, NOVELTY, SLOW, type Tables, WEIGHT_MAX } from "./layout.js";
import {
  eachTerm,
  fastTerm,
  mediumTerm,
  scoreItems,
  slowTerm,
  slowTotalOf,
  softmax,
} from "./scores.js";

/** The rate falls from `RATE + EARLY_RATE` to `RATE`, and is halfway after `EARLY_EXAMPLES`. */
const RATE = 0.007;
const EARLY_RATE = 0.02;
const EARLY_EXAMPLES = 300;
/** Multiples of the rate: small terms need larger steps, and large terms smaller ones. */
const COUNT_PACE = 0.2;
const SHARE_PACE = 20;
const SAME_PACE = 2;
const NOVELTY_PACE = 6;

export interface Lesson {
  context: readonly FieldValues[];
  /** Encoded, and of at most `nameBytesMax`. */
  name: readonly number[];
  /** How many were learned before. */
  examples: number;
  random: Random;
  /** Room for a number for each item, and one more. */
  scratch: Float64Array;
}

/** `steps` holds, for each score, the rate times how far its probability fell short. */
function stepItemWeights(tables: Tables, steps: Float64Array, slowTotal: number): void {
  const { weights } = tables;
  const count = tables.items.count;
  const totalTerm = squash(slowTotal);
  let [slow, medium, fast] = [0, 0, 0];
  for (let item = 0; item < count; item++) {
    slow += steps[item] * slowTerm(tables, item, totalTerm);
    medium += steps[item] * mediumTerm(tables, item);
    fast += steps[item] * fastTerm(tables, item);
  }
  const move = (place: number, step: number): void => {
    weights[place] = clamp(weights[place] + step, -WEIGHT_MAX, WEIGHT_MAX);
  };
  move(SLOW, COUNT_PACE * slow);
  move(MEDIUM, COUNT_PACE * medium);
  move(FAST, COUNT_PACE * fast);
  move(NOVELTY, NOVELTY_PACE * steps[count]);
}

function stepFieldWeights(
  tables: Tables,
  clue: Clue,
  { scratch: steps, random }: Lesson,
  slowTotal: number,
): void {
  const { share, lift, latest, same } = tables.fields.columns;
  let [toShare, toLift, toLatest, toSame] = [0, 0, 0, 0];
  eachTerm(tables, clue, slowTotal, (item, term, value) => {
    const step = steps[item] * value;
    if (term === share) toShare += step;
    else if (term === lift) toLift += step;
    else if (term === latest) toLatest += step;
    else toSame += step;
  });
  const draw = random.uniform();
  const move = (term: BitColumn, step: number): void =>
    setWeight(tables, clue.field, term, weightOf(tables, clue.field, term) + step, draw);
  move(share, SHARE_PACE * toShare);
  move(lift, toLift);
  move(latest, toLatest);
  move(same, SAME_PACE * toSame);
}

/** One gradient step on the log loss. `item` is -1 for one that is not held. */
function learnWeights(tables: Tables, clues: readonly Clue[], item: number, lesson: Lesson): void {
  const { examples, scratch } = lesson;
  const count = tables.items.count;
  scoreItems(tables, clues, examples, scratch);
  softmax(scratch, count + 1);
  const rate = RATE + (EARLY_RATE * EARLY_EXAMPLES) / (EARLY_EXAMPLES + examples);
  const right = item < 0 ? count : item;
  for (let i = 0; i <= count; i++) scratch[i] = rate * (+(i === right) - scratch[i]);
  const slowTotal = slowTotalOf(tables);
  stepItemWeights(tables, scratch, slowTotal);
  for (const clue of clues) stepFieldWeights(tables, clue, lesson, slowTotal);
}

export function learnExample(tables: Tables, lesson: Lesson): void {
  const { context, name, examples, random } = lesson;
  const { pool, cells } = tables;
  const eviction = new Eviction(tables, random, findItem(tables, name));
  admitFields(tables, context, examples, eviction, random);
  const clues = cluesOf(tables, context);
  learnWeights(tables, clues, eviction.kept, lesson);
  const chances = cellChancesOf(tables, clues);
  passTime(tables, examples, random);
  if (eviction.kept < 0) {
    eviction.makeRoomForItem(name.length);
    eviction.kept = appendItem(tables, name);
  }
  countItem(tables, eviction.kept, random);
  clues.forEach(({ key }, i) => {
    if (countInRun(tables, key, eviction.kept, random)) return;
    const isWanted = pool.free >= cells.rowBytes || random.uniform() < chances[i];
    if (isWanted && eviction.makeRoom(cells.rowBytes)) addCell(tables, key, eviction.kept);
  });
}

/** Removes an item, and what followed it where it was a field's value. Returns whether it was held. */
export function forgetItem(tables: Tables, name: string): boolean {
  const { cells, fields } = tables;
  const item = findItem(tables, encodeText(name));
  if (item < 0) return false;
  removeItem(tables, item);
  for (let field = 0; field < fields.count; field++) {
    const key = keyOf(tables, fields.get(field, fields.columns.tag), name);
    const start = cells.search(cells.columns.key, key);
    cells.remove(start, endOfRun(tables, start, key) - start);
  }
  return true;
}
