import { fail, show } from "../errors.js";
import type { Input } from "../features/input.js";
import { type Run, sliceRun } from "../learners/learner.js";
import type { Engine } from "../memory/blueprint.js";
import { BINARY } from "../memory/layout.js";
import type { Store } from "../memory/store.js";
import { exp, sigmoid } from "../structures/math.js";
import { argMax, marginOf, softmaxSum } from "../structures/scores.js";
import { decideToAsk } from "./asking.js";
import { BaseLink } from "./base.js";
import {
  type Batch,
  readWeight,
  readWeights,
  requireLabels,
  requireRoomForScores,
} from "./batch.js";
import {
  type Contribution,
  contributionsOf,
  type Feature,
  heaviest,
  type Term,
} from "./explanations.js";
import { type Label, type LabelFor, type Labels, labelsOf } from "./labels.js";
import { keepNamesOfInput } from "./names.js";
import { SparseModel } from "./sparse-model.js";
import { Workspace } from "./workspace.js";

/** Learns to tell two or more classes apart. Made by `classifier()` or `load()`. */
export class Classifier<Class extends Label = Label> extends SparseModel {
  /** @internal */
  readonly labels: Labels;
  /** @internal */
  readonly base: Classifier | undefined;
  /** @internal */
  readonly link: BaseLink | undefined;
  readonly #binary: boolean;

  /** @internal */
  constructor(store: Store, engine: Engine, base?: Classifier) {
    super(store, engine, base);
    this.#binary = store.task === BINARY;
    this.labels = labelsOf(store);
    this.base = base;
    this.link = base && new BaseLink(base, base.classes.length, store.outputs);
  }

  /** The classes so far, in the order of their scores: `[false, true]` unless they were named. */
  get classes(): Label[] {
    return [...this.labels.classes];
  }

  /** Learns one example. `weight` says how much it counts, 1 by default. */
  learn<Given extends Label>(input: Input, label: LabelFor<Class, Given>, weight = 1): void {
    const workspace = Workspace.take();
    const run = this.runOfInput(input, workspace);
    run.weights[0] = readWeight(weight);
    this.#startScores(run, workspace);
    run.targets[0] = this.labels.admit(label);
    this.labels.commit(this.store.parts.labels as Uint8Array);
    this.update(run, workspace);
    keepNamesOfInput(this, workspace.encoder.origins);
    workspace.release();
  }

  /**
   * Learns many sparse examples, as `learn` would one by one, or refuses them all. Returns how
   * many it got wrong just before learning each. `scores` is filled with the log odds behind those
   * predictions, `outputs` an example, and `-Infinity` for a class that had yet to appear.
   */
  learnBatch(batch: Batch<Label>, scores?: Float64Array): number {
    requireLabels(batch);
    const workspace = Workspace.take();
    const run = this.runOfBatch(batch, workspace);
    readWeights(batch, run);
    requireRoomForScores(scores, run.count * this.outputs);
    this.#startScores(run, workspace);
    const knownBefore = this.labels.classes.length;
    try {
      const { labels } = batch;
      for (let i = 0; i < run.count; i++) run.targets[i] = this.labels.admit(labels[i]);
      this.learnAndName(run, batch.nameOf, () => this.#updateByClass(run, workspace, knownBefore));
    } catch (refusal) {
      this.labels.rollBack();
      throw refusal;
    }
    this.labels.commit(this.store.parts.labels as Uint8Array);
    this.link?.finishScores(run, workspace);
    const mistakes = this.#countMistakes(run, knownBefore);
    scores?.set(run.scores.subarray(0, run.count * this.outputs));
    workspace.release();
    return mistakes;
  }

  /** The likeliest label. Of two classes, a score of 0 gives the positive one. */
  predict(input: Input): Class {
    const classes = this.labels.classes;
    if (classes.length === 0)
      fail("UNSUPPORTED", "no class has appeared yet: learn an example first");
    return classes[this.#chosenClass(this.scoresOf(input), 0)] as Class;
  }

  /** The probability of a class. Of two classes, the positive one's by default. */
  probability<Given extends Label>(input: Input, label?: LabelFor<Class, Given>): number {
    const index = this.#classIndex(label, "probability");
    const scores = this.scoresOf(input);
    return this.#binary
      ? sigmoid(index === 1 ? scores[0] : -scores[0])
      : this.#softmax(scores)[index];
  }

  /** Every class with its probability, in the order of `classes`. */
  probabilities(input: Input): Map<Label, number> {
    const scores = this.scoresOf(input);
    const shares = this.#binary ? [sigmoid(-scores[0]), sigmoid(scores[0])] : this.#softmax(scores);
    return new Map(this.labels.classes.map((label, index) => [label, shares[index]]));
  }

  /**
   * The features that weigh most, for or against a class. Of two classes, the positive one by
   * default. Of more, every class, and each feature says which.
   */
  top<Given extends Label>(
    count = 10,
    label?: LabelFor<Class, Given>,
  ): (Feature & { label?: Label })[] {
    const topOf = (index: number): Feature[] =>
      heaviest(this.#termFor(index), this.#binary ? 0 : index, count);
    if (this.#binary || label !== undefined) return topOf(this.#classIndex(label, "top"));
    return this.labels.classes
      .flatMap((each, index) => topOf(index).map((top) => ({ ...top, label: each })))
      .sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight))
      .slice(0, count);
  }

  /**
   * What each of an example's features adds to a class's score, largest first. The class is the
   * positive one of two, or the predicted one of more, by default.
   */
  explain<Given extends Label>(input: Input, label?: LabelFor<Class, Given>): Contribution[] {
    const index = this.#classIndex(
      label ?? (this.#binary ? undefined : this.predict(input)),
      "explain",
    );
    const workspace = Workspace.take();
    const run = this.runOfInput(input, workspace);
    this.#startScores(run, workspace);
    const terms = [this.#termFor(index)];
    const output = this.#binary ? 0 : index;
    if (this.link) {
      const ofBase = { ...terms[0], model: this.link.model, output: this.link.outputOf(output) };
      if (ofBase.output >= 0 && ofBase.output < ofBase.model.activeOutputs()) terms.push(ofBase);
      terms[0].scale *= this.link.stretchAt(workspace.spare(this.outputs), 0);
    }
    const contributions = contributionsOf(terms, output, run, workspace);
    workspace.release();
    return contributions;
  }

  /**
   * Whether this example's label is worth asking for: the less sure the model is, the likelier.
   * A larger `smoothing` asks more often; the `labelShare` option steers it to a share of labels.
   * Like learning, it writes to the model: each question has a random draw of its own.
   */
  shouldAsk(input: Input, smoothing = 1): boolean {
    if (!(Number.isFinite(smoothing) && smoothing > 0)) {
      fail("INVALID_OPTION", `smoothing is ${show(smoothing)}: give a number above 0`);
    }
    return this.shouldAskAbout(this.scoresOf(input), smoothing);
  }

  /** @internal For an example with these scores. */
  shouldAskAbout(scores: Float64Array, smoothing = 1): boolean {
    const hasRival = this.labels.classes.length > 1;
    const margin = hasRival ? marginOf(scores, 0, this.activeOutputs(), this.#binary) : 0;
    return decideToAsk(this.store, margin, smoothing);
  }

  /** @internal */
  activeOutputs(): number {
    return this.#binary ? 1 : this.labels.classes.length;
  }

  /** @internal */
  protected score(run: Run, workspace: Workspace): void {
    const known = this.labels.classes.length;
    this.#startScores(run, workspace);
    if (known > 0) this.addScores(run, workspace);
    this.link?.finishScores(run, workspace);
    for (let i = 0; i < run.count; i++) this.#ruleOutUnseen(run.scores, i, known);
  }

  #classIndex(label: Label | undefined, call: string): number {
    if (label === undefined) {
      if (this.#binary) return 1;
      fail("INVALID_LABEL", `with more than two classes, ${call}() needs to be told which`);
    }
    const index = this.labels.indexOf(label);
    if (index < this.labels.classes.length) return index;
    return fail("INVALID_LABEL", `the class ${show(label)} has not appeared yet`);
  }

  /** Two classes share one score, which counts against the first. */
  #termFor(index: number): Term {
    return { model: this, scale: this.#binary && index === 0 ? -1 : 1 };
  }

  #startScores(run: Run, workspace: Workspace): void {
    run.scores.fill(0, 0, run.count * this.outputs);
    this.link?.startScores(run, workspace);
  }

  /** The one score of two classes is the second's, and says nothing until the first has appeared. */
  #ruleOutUnseen(scores: Float64Array, example: number, known: number): void {
    const outputs = this.outputs;
    if (this.#binary ? known !== 1 : known === outputs) return;
    const first = this.#binary ? example : example * outputs + known;
    scores.fill(Number.NEGATIVE_INFINITY, first, (example + 1) * outputs);
  }

  #chosenClass(scores: Float64Array, example: number): number {
    if (this.#binary) return +(scores[example] >= 0);
    return argMax(scores, example * this.outputs, this.labels.classes.length);
  }

  #softmax(scores: Float64Array): number[] {
    const count = this.labels.classes.length;
    const highest = scores[argMax(scores, 0, count)];
    const sum = softmaxSum(scores, highest, 0, count);
    return Array.from(scores.subarray(0, count), (score) => exp(score - highest) / sum);
  }

  /** Cuts the run where a class first appears, so that no example sees a later one's class. */
  #updateByClass(run: Run, workspace: Workspace, knownBefore: number): void {
    if (this.#binary) {
      this.update(run, workspace);
      return;
    }
    let known = knownBefore;
    for (let start = 0, end = 0; start < run.count; start = end) {
      known = Math.max(known, run.targets[start] + 1);
      while (end < run.count && run.targets[end] < known) end++;
      this.update(sliceRun(run, start, end, this.outputs), workspace, known);
    }
  }

  /** Also rules out the classes that each example could not have known. */
  #countMistakes({ targets, scores, count }: Run, knownBefore: number): number {
    let known = knownBefore;
    let mistakes = 0;
    for (let i = 0; i < count; i++) {
      this.#ruleOutUnseen(scores, i, known);
      mistakes += +(targets[i] >= known || this.#chosenClass(scores, i) !== targets[i]);
      if (targets[i] >= known) known++;
    }
    return mistakes;
  }
}
