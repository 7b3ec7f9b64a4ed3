// biome-ignore-all lint/complexity/useOptionalChain: `?.` comes out longer in ES5.
import type { Example } from "../../src/features/example.js";
import type { Learner, Method } from "../../src/learners/learner.js";
import { seal } from "../../src/memory/checksum.js";
import { emptyScratch } from "../../src/memory/scratch.js";
import type { Label } from "../../src/models/labels.js";
import { sigmoid } from "../../src/structures/math.js";
import { stretchOf } from "../../src/structures/scores.js";
import { fail, requireConsistent } from "./errors.js";
import { encode, type Input } from "./input.js";
import { classesOf } from "./labels.js";
import type { DeviceStore } from "./store.js";

interface Feature {
  id: number;
  weight: number;
}

export interface Model {
  store: DeviceStore;
  learner: Learner;
  classes: Label[];
  learn(input: Input, label: Label, weight?: number): void;
  predict(input: Input): Label;
  probability(input: Input, label?: Label): number;
  top(count?: number): Feature[];
  save(): Uint8Array;
}

const scratch = emptyScratch();

export function wrap(store: DeviceStore, base: Model | undefined): Model {
  const learner = (store.method as Method).open(store);
  const classes = classesOf(store);
  /** Negative and positive in turn. */
  const labels = store.settings.labelBytes ? classes : [false, true, 0, 1, -1];
  const baseExamples = base && base.store.examples[0];
  const scores = /* @__PURE__ */ new Float64Array(1);
  let baseScore: number;
  let stretch: number;

  function targetOf(label: Label): number {
    const index = labels.indexOf(label);
    if (index < 0) fail("INVALID_LABEL", label);
    return index & 1;
  }

  /** Encodes an example, and starts its score at the softened one of the base. */
  function start(input: Input): Example {
    const example = encode(input);
    scores[0] = 0;
    if (base) {
      if (base.store.examples[0] !== baseExamples) fail("BASE_MISMATCH");
      base.learner.score(example, scores, scratch);
    }
    baseScore = scores[0];
    stretch = stretchOf(Math.abs(baseScore));
    scores[0] /= stretch;
    return example;
  }

  function scoreOf(input: Input): number {
    const example = start(input);
    learner.score(example, scores, scratch);
    return baseScore + (scores[0] - baseScore / stretch) * stretch;
  }

  requireConsistent(learner.isConsistent());
  if (classes.length !== 2) fail("UNSUPPORTED", "two classes only");
  if (base && `${base.classes}` !== `${classes}`) fail("BASE_MISMATCH");
  return {
    store,
    learner,
    classes,
    learn(input, label, weight = 1) {
      if (!(typeof weight === "number" && weight >= 1e-6 && weight <= 1e6))
        fail("INVALID_EXAMPLE", "weight");
      const example = start(input);
      learner.learn(example, targetOf(label), weight, scores, scratch);
      store.examples[0]++;
    },
    predict: (input) => classes[+(scoreOf(input) >= 0)],
    probability: (input, label = classes[1]) => sigmoid(scoreOf(input) * (2 * targetOf(label) - 1)),
    top(count = 10) {
      const kept: Feature[] = [];
      if (!(count >= 0)) fail("INVALID_OPTION", count);
      learner.eachWeight(0, (id, weight) => {
        let at = kept.length;
        while (at && (Math.abs(weight) - Math.abs(kept[at - 1].weight) || kept[at - 1].id - id) > 0)
          at--;
        if (weight) kept.splice(at, 0, { id, weight });
        if (kept.length > count) kept.pop();
      });
      return kept;
    },
    save: () => seal(new Uint8Array(store.bytes)),
  };
}
