import type { Method } from "../../src/learners/learner.js";
import { saveStore } from "../../src/memory/snapshot.js";
import type { Store } from "../../src/memory/store.js";
import { readWeight } from "../../src/models/batch.js";
import { migrate } from "../../src/models/migration.js";
import {
  openTargetScale,
  readTarget,
  standardiseTarget,
  targetDeviation,
  targetMean,
} from "../../src/structures/target-scale.js";
import { encode, type Input, scratch } from "./input.js";
import { type Feature, heaviest } from "./top.js";

export interface Regressor {
  learn(input: Input, target: number, weight?: number): void;
  predict(input: Input): number;
  top(count?: number): Feature[];
  save(): Uint8Array;
}

export function regressorOn(store: Store): Regressor {
  const learner = (store.method as Method).open(store);
  const scale = openTargetScale(store);
  const scores = new Float64Array(1);
  return {
    learn(input, target, weight = 1) {
      const example = encode(input, store);
      readWeight(weight);
      readTarget(target);
      migrate(store);
      scores[0] = 0;
      const standardised = standardiseTarget(scale, target, weight, store.examples[0]);
      learner.learn(example, standardised, weight, scores, scratch);
      store.examples[0]++;
    },
    predict(input) {
      scores[0] = 0;
      learner.score(encode(input, store), scores, scratch);
      return targetMean(scale) + targetDeviation(scale) * scores[0];
    },
    top: (count) => heaviest(learner, 0, [undefined], targetDeviation(scale), count),
    save: () => saveStore(store),
  };
}
