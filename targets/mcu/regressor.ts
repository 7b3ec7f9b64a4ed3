import type { Example } from "../../src/features/example.js";
import type { Learner, Method } from "../../src/learners/learner.js";
import { saveStore } from "../../src/memory/snapshot.js";
import type { Store } from "../../src/memory/store.js";
import { readWeight } from "../../src/models/batch.js";
import { migrate } from "../../src/models/migration.js";
import {
  inUnitsOf,
  openTargetScale,
  readTarget,
  standardiseTarget,
  targetDeviation,
  targetMean,
  unitOf,
} from "../../src/structures/target-scale.js";
import { refuse } from "./errors.js";
import { encode, type Input, scratch } from "./input.js";
import { type Feature, heaviest } from "./top.js";

export interface Regressor {
  store: Store;
  learner: Learner;
  learn(input: Input, target: number, weight?: number): void;
  predict(input: Input): number;
  top(count?: number): Feature[];
  save(): Uint8Array;
}

export function regressorOn(store: Store, base?: Regressor): Regressor {
  const learner = (store.method as Method).open(
    store,
    base && { learner: base.learner, classes: 0 },
  );
  const scale = openTargetScale(base ? base.store : store);
  const unit = base ? unitOf : targetDeviation;
  const baseExamples = base?.store.examples[0];
  const scores = new Float64Array(1);

  /** Leaves the score at zero, or at the base's. */
  function start(input: Input): Example {
    const example = encode(input, store);
    if (base?.store.examples[0] !== baseExamples) refuse("BASE_MISMATCH");
    scores[0] = 0;
    base?.learner.score(example, scores, scratch);
    return example;
  }

  return {
    store,
    learner,
    learn(input, target, weight = 1) {
      const example = start(input);
      readWeight(weight);
      readTarget(target);
      migrate(store);
      const standardised = base
        ? inUnitsOf(scale, target)
        : standardiseTarget(scale, target, weight, store.examples[0]);
      learner.learn(example, standardised, weight, scores, scratch);
      store.examples[0]++;
    },
    predict(input) {
      learner.score(start(input), scores, scratch);
      return targetMean(scale) + unit(scale) * scores[0];
    },
    top: (count) => heaviest(learner, 0, [undefined], unit(scale), count),
    save: () => saveStore(store),
  };
}
