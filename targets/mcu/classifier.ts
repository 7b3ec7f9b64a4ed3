import type { Example } from "../../src/features/example.js";
import type { Learner, Method } from "../../src/learners/learner.js";
import { BINARY } from "../../src/memory/layout.js";
import { saveStore } from "../../src/memory/snapshot.js";
import type { Store } from "../../src/memory/store.js";
import { readWeight } from "../../src/models/batch.js";
import { type Label, labelsOf } from "../../src/models/labels.js";
import { migrate } from "../../src/models/migration.js";
import { exp, sigmoid } from "../../src/structures/math.js";
import { argMax, marginOf, softmaxSum, stretchOf } from "../../src/structures/scores.js";
import { refuse } from "./errors.js";
import { encode, type Input, scratch } from "./input.js";
import { type Feature, heaviest } from "./top.js";

export interface Classifier {
  store: Store;
  learner: Learner;
  /** One for each class so far, or one for two classes. Valid until the next call. */
  scoresOf(example: Example): Float64Array;
  classes: readonly Label[];
  learn(input: Input, label: Label, weight?: number): void;
  predict(input: Input): Label;
  probability(input: Input, label?: Label): number;
  top(count?: number, label?: Label): Feature[];
  save(): Uint8Array;
}

export function classifierOn(store: Store, base?: Classifier): Classifier {
  const learner = (store.method as Method).open(
    store,
    base && { learner: base.learner, classes: base.classes.length },
  );
  const binary = store.task === BINARY;
  const labels = labelsOf(store);
  const { classes } = labels;
  const baseExamples = base ? base.store.examples[0] : 0;
  let baseScores: ArrayLike<number> = [];
  let stretch = 1;
  let scores = new Float64Array(1);

  function askBase(example: Example): void {
    if (!base) return;
    if (base.store.examples[0] !== baseExamples) refuse("BASE_MISMATCH");
    baseScores = base.scoresOf(example);
    if (!binary && base.store.task === BINARY) baseScores = [0, baseScores[0]];
    stretch = stretchOf(marginOf(baseScores, 0, base.classes.length, binary));
  }

  /** At zero, or at the base's softened scores. */
  function startScores(): Float64Array {
    if (!binary && scores.length !== classes.length) scores = new Float64Array(classes.length);
    for (let k = 0; k < scores.length; k++) scores[k] = (baseScores[k] || 0) / stretch;
    return scores;
  }

  function scoresOf(example: Example): Float64Array {
    askBase(example);
    learner.score(example, startScores(), scratch);
    for (let k = 0; base && k < scores.length; k++) {
      const own = baseScores[k] || 0;
      scores[k] = own + (scores[k] - own / stretch) * stretch;
    }
    return scores;
  }

  /** The one score of two classes is the second's, which has no chance while only the first is known. */
  function score(input: Input): void {
    scoresOf(encode(input, store));
    if (binary && classes.length === 1) scores[0] = -Infinity;
  }

  function classIndex(label: Label | undefined): number {
    if (binary && label === undefined) return 1;
    const index = labels.indexOf(label);
    return index < classes.length ? index : refuse("INVALID_LABEL");
  }

  return {
    store,
    learner,
    scoresOf,
    classes,
    learn(input, label, weight = 1) {
      const example = encode(input, store);
      readWeight(weight);
      askBase(example);
      const target = labels.admit(label);
      labels.commit(store.parts.labels as Uint8Array);
      migrate(store);
      learner.learn(example, target, weight, startScores(), scratch);
      store.examples[0]++;
    },
    predict(input) {
      if (!classes.length) refuse("UNSUPPORTED", "no class yet");
      score(input);
      return classes[binary ? +(scores[0] >= 0) : argMax(scores)];
    },
    probability(input, label) {
      const index = classIndex(label);
      score(input);
      if (binary) return sigmoid(index ? scores[0] : -scores[0]);
      const highest = scores[argMax(scores)];
      return exp(scores[index] - highest) / softmaxSum(scores, highest);
    },
    top(count, label) {
      if (binary) return heaviest(learner, 0, [undefined], 2 * classIndex(label) - 1, count);
      if (label === undefined) return heaviest(learner, 0, classes, 1, count);
      return heaviest(learner, classIndex(label), [undefined], 1, count);
    },
    save: () => saveStore(store),
  };
}
