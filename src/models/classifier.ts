import { fail, show } from "../errors.js";
import type { Input } from "../features/encode.js";
import type { Run } from "../learners/learner.js";
import type { Engine } from "../memory/blueprint.js";
import { BINARY } from "../memory/layout.js";
import type { Store } from "../memory/store.js";
import { exp, sigmoid } from "../structures/math.js";
import { argMax, marginOf, softmaxSum, stretchOf } from "../structures/scores.js";
import { decideToAsk } from "./asking.js";
import { type Batch, readBatch, readWeight, releaseRun, requireRoomForScores } from "./batch.js";
import { type Label, Labels } from "./labels.js";
import { softenBaseScores, stretchCorrections } from "./personal-scores.js";
import { type Contribution, type Feature, SparseModel } from "./sparse-model.js";

function chosenClass(scores: Float64Array, start: number, known: number, outputs: number): number {
  return outputs === 1 ? +(known === 2 && scores[start] >= 0) : argMax(scores, start, known);
}

/** Learns to tell two or more classes apart. Made by `classifier()` or `load()`. */
export class Classifier extends SparseModel {
  /** @internal */
  readonly labels: Labels;
  /** @internal */
  readonly base: Classifier | undefined;
  readonly #binary: boolean;
  readonly #baseExamples: number;

  /** @internal */
  constructor(store: Store, engine: Engine, base?: Classifier) {
    super(store, engine);
    this.#binary = store.task === BINARY;
    this.labels = new Labels(store.parts.labels as Uint8Array, this.#binary ? 2 : store.outputs);
    this.base = base;
    this.#baseExamples = base ? base.examples : 0;
  }

  /** The classes so far, in the order of their scores: `[false, true]` unless they were named. */
  get classes(): Label[] {
    return [...this.labels.classes];
  }

  /** How many scores each example has: 1 for two classes, otherwise the most classes. */
  get outputs(): number {
    return this.store.outputs;
  }

  /** Learns one example. `weight` says how much it counts, 1 by default. */
  learn(input: Input, label: Label, weight = 1): void {
    const run = this.runOf(this.encode(input));
    run.weights[0] = readWeight(weight);
    this.#startScores(run);
    run.targets[0] = this.labels.indexOf(label);
    this.labels.commit(this.store.parts.labels as Uint8Array);
    this.execute(run, true);
    this.keepNamesOfInput(input);
  }

  /**
   * Learns many sparse examples, as `learn` would one by one, or refuses them all. Returns how
   * many it got wrong just before learning each. `scores` is filled with the log odds behind those
   * predictions, `outputs` an example, and `-Infinity` for a class that had yet to appear.
   */
  learnBatch(batch: Batch<Label>, scores?: Float64Array): number {
    const run = readBatch(batch, this.store.outputs, this.kernel);
    requireRoomForScores(scores, run.count * this.store.outputs);
    this.#startScores(run);
    const knownBefore = this.labels.classes.length;
    this.labels.indexAll(batch.labels, run.targets);
    this.labels.commit(this.store.parts.labels as Uint8Array);
    if (this.#binary) this.execute(run, true);
    else this.#executeAsClassesAppear(run, knownBefore);
    this.#finishScores(run);
    const mistakes = this.#countMistakes(run, knownBefore);
    scores?.set(run.scores.subarray(0, run.count * this.store.outputs));
    this.keepNamesOfRun(run, batch.nameOf);
    releaseRun(run);
    return mistakes;
  }

  /** The likeliest label. Of two classes, a score of 0 gives the positive one. */
  predict(input: Input): Label {
    const classes = this.labels.classes;
    if (classes.length === 0)
      fail("UNSUPPORTED", "no class has appeared yet: learn an example first");
    return classes[chosenClass(this.#scoresOf(input), 0, classes.length, this.outputs)];
  }

  /** The probability of a class. Of two classes, the positive one's by default. */
  probability(input: Input, label?: Label): number {
    const index = this.#classIndex(label, "probability");
    const scores = this.#scoresOf(input);
    if (this.#binary) return sigmoid(index === 1 ? scores[0] : -scores[0]);
    return this.#softmax(scores)[index];
  }

  /** Every class with its probability, in the order of `classes`. */
  probabilities(input: Input): Map<Label, number> {
    const scores = this.#scoresOf(input);
    const classes = this.labels.classes;
    const binary = this.#binary && classes.length === 2;
    const shares = binary ? [sigmoid(-scores[0]), sigmoid(scores[0])] : this.#softmax(scores);
    return new Map(classes.map((label, index) => [label, shares[index]]));
  }

  /**
   * The features that weigh most, for or against a class. Of two classes, the positive one by
   * default. Of more, every class, and each feature says which.
   */
  top(count = 10, label?: Label): (Feature & { label?: Label })[] {
    if (this.#binary || label !== undefined) {
      const index = this.#classIndex(label, "top");
      return this.#binary ? this.heaviest(count, 0, 2 * index - 1) : this.heaviest(count, index, 1);
    }
    return this.labels.classes
      .flatMap((each, index) =>
        this.heaviest(count, index, 1).map((top) => ({ ...top, label: each })),
      )
      .sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight))
      .slice(0, count);
  }

  /**
   * What each of an example's features adds to a class's score, largest first. The class is the
   * positive one of two, or the predicted one of more, by default.
   */
  explain(input: Input, label?: Label): Contribution[] {
    const index = this.#classIndex(
      label ?? (this.#binary ? undefined : this.predict(input)),
      "explain",
    );
    const sign = this.#binary ? 2 * index - 1 : 1;
    const terms = [{ learner: this.learner, scale: sign }];
    if (this.base) {
      // The base gets the input as this model reads it, as it does for a prediction.
      const baseRun = this.runOf(this.encode(input));
      this.clearScores(baseRun);
      this.base.execute(baseRun, false);
      terms[0].scale *= stretchOf(
        marginOf(baseRun.scores, 0, this.base.activeOutputs(), this.#binary),
      );
      terms.push({ learner: this.base.learner, scale: sign });
    }
    return this.contributions(input, this.#binary ? 0 : index, terms);
  }

  /**
   * Whether this example's label is worth asking for: the less sure the model is, the likelier.
   * A larger `smoothing` asks more often; the `labelShare` option steers it to a share of labels.
   */
  shouldAsk(input: Input, smoothing = 1): boolean {
    if (!(Number.isFinite(smoothing) && smoothing > 0)) {
      fail("INVALID_OPTION", `smoothing is ${show(smoothing)}: give a number above 0`);
    }
    const margin = marginOf(this.#scoresOf(input), 0, this.activeOutputs(), this.#binary);
    return decideToAsk(this.store, margin, smoothing);
  }

  /** @internal */
  activeOutputs(): number {
    return this.#binary ? 1 : this.labels.classes.length;
  }

  #classIndex(label: Label | undefined, call: string): number {
    if (label === undefined) {
      if (this.#binary) return 1;
      fail("INVALID_LABEL", `with more than two classes, ${call}() needs to be told which`);
    }
    const known = this.labels.classes.length;
    const index = this.labels.indexOf(label);
    this.labels.rollBack();
    if (index >= known) fail("INVALID_LABEL", `the class ${show(label)} has not appeared yet`);
    return index;
  }

  #startScores(run: Run): void {
    this.clearScores(run);
    if (!this.base) return;
    if (this.base.examples !== this.#baseExamples) {
      fail(
        "BASE_MISMATCH",
        "the base has learned since this model was built on it: keep a base read-only",
      );
    }
    this.base.execute(run, false);
    softenBaseScores(run, this.outputs, this.base.activeOutputs());
  }

  #finishScores(run: Run): void {
    if (this.base) stretchCorrections(run, this.outputs, this.base.activeOutputs());
  }

  #scoresOf(input: Input): Float64Array {
    const run = this.runOf(this.encode(input));
    this.#startScores(run);
    if (this.labels.classes.length > 0) this.execute(run, false);
    this.#finishScores(run);
    return run.scores;
  }

  #softmax(scores: Float64Array): number[] {
    const count = this.labels.classes.length;
    const highest = scores[argMax(scores, 0, count)];
    const sum = softmaxSum(scores, highest, 0, count);
    return Array.from(scores.subarray(0, count), (score) => exp(score - highest) / sum);
  }

  /** Cuts the run where a class first appears, so that no example sees a later one's class. */
  #executeAsClassesAppear(run: Run, knownBefore: number): void {
    const outputs = this.store.outputs;
    let known = knownBefore;
    for (let start = 0, end = 0; start < run.count; start = end) {
      known = Math.max(known, run.targets[start] + 1);
      while (end < run.count && run.targets[end] < known) end++;
      const piece = {
        ids: run.ids,
        values: run.values,
        offsets: run.offsets.subarray(start),
        count: end - start,
        targets: run.targets.subarray(start),
        weights: run.weights.subarray(start),
        scores: run.scores.subarray(start * outputs),
      };
      this.execute(piece, true, known);
    }
  }

  /** Also marks the scores of the classes that each example could not have known. */
  #countMistakes(run: Run, knownBefore: number): number {
    const { targets, scores, count } = run;
    const outputs = this.store.outputs;
    let known = knownBefore;
    let mistakes = 0;
    for (let i = 0; i < count; i++) {
      const target = targets[i];
      mistakes += +(target >= known || chosenClass(scores, i * outputs, known, outputs) !== target);
      if (known < outputs && outputs > 1)
        scores.fill(Number.NEGATIVE_INFINITY, i * outputs + known, (i + 1) * outputs);
      if (target >= known) known++;
    }
    return mistakes;
  }
}
