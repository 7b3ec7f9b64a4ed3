import type { Example } from "../../features/example.js";
import { BINARY, MULTICLASS, REGRESSION } from "../../memory/layout.js";
import { isScaled, RECORD_WORDS, scaleValue, seekRecord } from "../../structures/columns.js";
import { squash } from "../../structures/math.js";
import type { Method } from "../learner.js";
import {
  INTERCEPT_CELLS,
  LENGTH_INTERCEPT,
  openPacked,
  type Packed,
  packedDeclaration,
  TABLE_STEPS_PER_UNIT,
  WAYS,
} from "./layout.js";
import { isPackedConsistent, learnPacked, lengthSignal, scorePacked, unitScale } from "./update.js";
import { eachPackedWeight, entryOf, keyOf, stepsOf, visitFeatures } from "./weights.js";

// The default learner. As in the AWM-Sketch, heavy features have exact weights and the rest share
// a signed sketch; but a set-associative table of 6-byte entries stands in for the heap and its
// index, tail cells take one byte, and each entry has an AdaGrad rate of its own.

function weightOf(model: Packed, id: number, output: number): number {
  return stepsOf(model, keyOf(model, id), output) / TABLE_STEPS_PER_UNIT;
}

/** The kernel adds up a bucket's matches, where the JS path takes the first. */
function areKeysDistinct({ keys, cells }: Packed): boolean {
  return cells.every(
    (cell, entry) => cell === 0 || entryOf(keys, entry - (entry % WAYS), keys[entry]) === entry,
  );
}

/** What the example's length adds is spread evenly over its features. */
function contributions(model: Packed, example: Example, output: number): number[] {
  const { columns, intercepts } = model;
  visitFeatures(model, example, output);
  const scale = unitScale(model);
  const ofLength =
    intercepts[INTERCEPT_CELLS * output + LENGTH_INTERCEPT] * lengthSignal(model, example);
  return Array.from(example.ids.subarray(example.start, example.end), (id, i) => {
    const value = example.values[example.start + i];
    const record = seekRecord(columns, id);
    const isColumn = record < RECORD_WORDS * columns.sizes[0] && columns.words[record] === id;
    const scaled =
      isColumn && isScaled(columns, record) ? scaleValue(columns, record, value) : squash(value);
    return weightOf(model, id, output) * scaled * scale + ofLength / (example.end - example.start);
  });
}

/** Cannot load a snapshot: `withCheck` adds that, so that a program which never loads goes without. */
export const packed: Method = {
  ...packedDeclaration,
  summary: "The default: exact weights for heavy features, a one-byte sketch for the rest, AdaGrad",
  tasks: [BINARY, MULTICLASS, REGRESSION],
  open(store) {
    const model = openPacked(store);
    return {
      score: (example, scores) => scorePacked(model, example, scores),
      learn: (example, target, weight, scores) =>
        learnPacked(model, example, target, weight, scores),
      weightOf: (id, output) => weightOf(model, id, output),
      eachWeight: (output, visit) => eachPackedWeight(model, output, visit),
      contributions: (example, output) => contributions(model, example, output),
    };
  },
};

export function withCheck(method: Method): Method {
  const isConsistent = (model: Packed): boolean =>
    isPackedConsistent(model) && areKeysDistinct(model);
  return {
    ...method,
    open: (store) => ({
      ...method.open(store),
      isConsistent: () => isConsistent(openPacked(store)),
    }),
  };
}
