// packed, the default learner. It builds on the AWM-Sketch of Tai, Sharan, Bailis and Valiant,
// "Sketching Linear Classifiers over Data Streams" (2018): heavy features have exact weights, and
// the rest share a signed sketch. Its rates are Duchi, Hazan and Singer's AdaGrad (2011).
//
// Update, for each feature:  g = residual · value,  G += g²,  weight += rate · pace · g / √G
//
// table   buckets of four entries, each a key, a weight and a level, for the heavy features
// key     a feature's id, scrambled one to one
// tail    one-byte weights that all other features share, by hash and with a random sign
// step    the unit that a weight is a whole number of. Changes are rounded at random
// level   G in four bits: each level doubles it
// column  a feature whose level and spread are tracked, so that it needs no scaling
// pace    a factor on all rates, which rises while the model trails a change
// gain    a factor on a classifier's scores, which makes its probabilities true

import type { Example } from "../../features/example.js";
import { presenceId } from "../../features/ids.js";
import { BINARY, MULTICLASS, REGRESSION } from "../../memory/layout.js";
import type { Scratch } from "../../memory/scratch.js";
import type { Learner, Method } from "../learner.js";
import { personal } from "../personal/index.js";
import { isPackedConsistent } from "./consistency.js";
import { prepareFeatures, readColumns } from "./features.js";
import {
  gainOf,
  INTERCEPT_CELLS,
  initialisePacked,
  LENGTH_INTERCEPT,
  openPacked,
  type Packed,
  packedLayout,
  TABLE_STEPS_PER_UNIT,
  upgradePacked,
} from "./layout.js";
import { learnPacked, scorePacked } from "./update.js";
import { eachPackedWeight, keyOf, stepsOf } from "./weights.js";

function weightOf(model: Packed, id: number, output: number): number {
  return stepsOf(model, keyOf(model, id), output) / TABLE_STEPS_PER_UNIT;
}

/** A column's share includes that of its presence. What the length adds is spread over all but zeros. */
function contributions(
  model: Packed,
  example: Example,
  output: number,
  features: Scratch,
): number[] {
  const { ids, values, start, end } = example;
  const { intercepts, step } = model;
  prepareFeatures(model, example, features);
  const terms: Record<number, number> = {};
  for (let i = 0; i < features.count; i++) {
    const key = features.words[i];
    terms[key] = (stepsOf(model, key, output) / TABLE_STEPS_PER_UNIT) * features.doubles[i];
  }
  let nonZeros = 0;
  for (let i = start; i < end; i++) if (values[i] !== 0) nonZeros++;
  const ofLength =
    (intercepts[INTERCEPT_CELLS * output + LENGTH_INTERCEPT] * step.length) / nonZeros;
  const shares: number[] = [];
  for (let i = start; i < end; i++) {
    const term =
      (terms[keyOf(model, ids[i])] || 0) + (terms[keyOf(model, presenceId(ids[i]))] || 0);
    shares.push(gainOf(model) * (term * step.scale + (values[i] !== 0 ? ofLength : 0)));
  }
  return shares;
}

export const packed = {
  kind: "learner",
  name: "packed",
  code: 1,
  summary: "The default: exact weights for heavy features, a one-byte sketch for the rest, AdaGrad",
  tasks: [BINARY, MULTICLASS, REGRESSION],
  options: personal.options,
  format: 2,
  readsQuantities: true,
  layout: packedLayout,
  initialise: initialisePacked,
  upgrade: upgradePacked,
  personal,
  open(store): Learner {
    const model = openPacked(store);
    return {
      score: (example, scores, scratch) => scorePacked(model, example, scores, scratch),
      learn: (example, target, weight, scores, scratch) =>
        learnPacked(model, example, target, weight, scores, scratch),
      weightOf: (id, output) => weightOf(model, id, output),
      eachWeight: (output, visit) => eachPackedWeight(model, output, visit),
      contributions: (example, output, scratch) => contributions(model, example, output, scratch),
      readColumns: (example, scratch) => readColumns(model, example, scratch),
      isConsistent: () => isPackedConsistent(model),
    };
  },
} as const satisfies Method;
