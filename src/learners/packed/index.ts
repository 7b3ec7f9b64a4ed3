// packed, the default learner. It builds on the AWM-Sketch of Tai, Sharan, Bailis and Valiant,
// "Sketching Linear Classifiers over Data Streams" (2018): heavy features have exact weights, and
// the rest share a signed sketch. Its rates are Duchi, Hazan and Singer's AdaGrad (2011).
//
// Update, for each feature:  g = residual · value,  G += g²,  weight += rate · g / √G
//
// table   buckets of four entries, each a key, a weight and a level, for the heavy features
// key     a feature's id, scrambled one to one
// tail    one-byte weights that all other features share, by hash and with a random sign
// step    the unit that a weight is a whole number of. Changes are rounded at random
// level   G in four bits: each level doubles it
// column  a feature whose level and spread are tracked, so that it needs no scaling

import type { Example } from "../../features/example.js";
import { BINARY, MULTICLASS, REGRESSION } from "../../memory/layout.js";
import { real } from "../../memory/options.js";
import type { Scratch } from "../../memory/scratch.js";
import { isScaled, RECORD_WORDS, scaleValue, seekRecord } from "../../structures/columns.js";
import { squash } from "../../structures/math.js";
import type { Learner, Method } from "../learner.js";
import { LOSS } from "../loss-option.js";
import { prepareFeatures } from "./features.js";
import {
  INTERCEPT_CELLS,
  LENGTH_INTERCEPT,
  openPacked,
  type Packed,
  packedLayout,
  TABLE_STEPS_PER_UNIT,
  WAYS,
} from "./layout.js";
import { isPackedConsistent, learnPacked, lengthSignal, scorePacked, unitScale } from "./update.js";
import { eachPackedWeight, entryOf, keyOf, stepsOf } from "./weights.js";

function weightOf(model: Packed, id: number, output: number): number {
  return stepsOf(model, keyOf(model, id), output) / TABLE_STEPS_PER_UNIT;
}

/** The kernel adds up a bucket's matches, where the JS path takes the first. */
function areKeysDistinct({ keys, cells }: Packed): boolean {
  for (let entry = 0; entry < cells.length; entry++) {
    const first = entryOf(keys, entry - (entry % WAYS), keys[entry]);
    if (cells[entry] !== 0 && first !== entry) return false;
  }
  return true;
}

/** What the example's length adds is spread evenly over its features. */
function contributions(
  model: Packed,
  example: Example,
  output: number,
  scratch: Scratch,
): number[] {
  const { columns, intercepts } = model;
  const scale = unitScale(model, prepareFeatures(model, example, scratch));
  const ofLength =
    intercepts[INTERCEPT_CELLS * output + LENGTH_INTERCEPT] * lengthSignal(model, example);
  const shares: number[] = [];
  for (let i = example.start; i < example.end; i++) {
    const id = example.ids[i];
    const value = example.values[i];
    const record = seekRecord(columns, id);
    const isColumn = record < RECORD_WORDS * columns.sizes[0] && columns.words[record] === id;
    const scaled =
      isColumn && isScaled(columns, record) ? scaleValue(columns, record, value) : squash(value);
    shares.push(
      weightOf(model, id, output) * scaled * scale + ofLength / (example.end - example.start),
    );
  }
  return shares;
}

export const packed = {
  kind: "learner",
  name: "packed",
  code: 1,
  summary: "The default: exact weights for heavy features, a one-byte sketch for the rest, AdaGrad",
  tasks: [BINARY, MULTICLASS, REGRESSION],
  options: [real("rate", 1, 0.01, 100), real("halfLife", 0, 4, 1e15), LOSS],
  layout: packedLayout,
  open(store): Learner {
    const model = openPacked(store);
    return {
      score: (example, scores, scratch) => scorePacked(model, example, scores, scratch),
      learn: (example, target, weight, scores, scratch) =>
        learnPacked(model, example, target, weight, scores, scratch),
      weightOf: (id, output) => weightOf(model, id, output),
      eachWeight: (output, visit) => eachPackedWeight(model, output, visit),
      contributions: (example, output, scratch) => contributions(model, example, output, scratch),
      isConsistent: () => isPackedConsistent(model) && areKeysDistinct(model),
    };
  },
} as const satisfies Method;
