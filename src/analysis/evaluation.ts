import { fail } from "../errors.js";
import type { Input } from "../features/input.js";
import { type Batch, requireLabels, requireRoomForScores } from "../models/batch.js";
import { Classifier } from "../models/classifier.js";
import type { Label } from "../models/labels.js";
import { Regressor } from "../models/regressor.js";
import { exp, log, sqrt } from "../structures/math.js";
import { argMax } from "../structures/scores.js";
import { AucCounter } from "./evaluation-auc.js";
import { QuickSoftmax } from "./evaluation-softmax.js";

/** Every example counts once, whatever its weight. A figure that does not apply is `null`. */
export interface Evaluation {
  examples: number;
  errorRate: number | null;
  /** In nats. The first example of a class that appears mid-stream is left out. */
  logLoss: number | null;
  /** For two classes. */
  auc: number | null;
  rmse: number | null;
  mae: number | null;
}

/** Logarithms are slow, so their arguments are multiplied up to this first. */
const PRODUCT_MAX = 1e200;

/** Measures a model in constant memory. Made by `evaluator()`. */
export class Evaluator {
  private readonly model: Classifier | Regressor;
  private readonly auc: AucCounter | undefined;
  private softmax: QuickSoftmax | undefined;
  private scores = new Float64Array(0);
  private examples = 0;
  private mistakes = 0;
  private losses = 0;
  private lossSum = 0;
  private lossProduct = 1;
  private squaredErrors = 0;
  private absoluteErrors = 0;

  /** @internal */
  constructor(model: Classifier | Regressor) {
    this.model = model;
    if (model instanceof Classifier && model.outputs === 1) this.auc = new AucCounter();
  }

  /** Predicts an example, then learns it. */
  learn(input: Input, label: Label, weight?: number): void {
    const scores = this.model.scoresOf(input).slice(0, this.model.outputs);
    (this.model as Classifier).learn(input, label, weight);
    this.record([label], scores);
  }

  /** Predicts each example, then learns it. */
  learnBatch(batch: Batch<Label>): void {
    (this.model as Classifier).learnBatch(batch, this.roomFor(batch));
    this.record(batch.labels, this.scores);
  }

  /** Predicts a held-out example. */
  test(input: Input, label: Label): void {
    this.record([label], this.model.scoresOf(input));
  }

  testBatch(batch: Batch<Label>): void {
    requireLabels(batch);
    this.record(batch.labels, this.model.scoreBatch(batch, this.roomFor(batch)));
  }

  /** Counts what the model's own `learnBatch` reported for these labels. */
  record(labels: ArrayLike<Label>, scores: Float64Array): void {
    const outputs = this.model.outputs;
    requireRoomForScores(scores ?? null, labels.length * outputs);
    const targets = this.targetsOf(labels);
    for (let i = 0; i < targets.length; i++) {
      if (this.auc) this.countBinary(this.auc, scores[i], targets[i] === 1);
      else if (outputs > 1) this.countMulticlass(scores, i * outputs, outputs, targets[i]);
      else {
        const error = Math.abs(scores[i] - targets[i]);
        this.squaredErrors += error * error;
        this.absoluteErrors += error;
      }
    }
    this.examples += targets.length;
  }

  report(): Evaluation {
    const { examples } = this;
    const classifies = examples > 0 && this.model instanceof Classifier;
    const regresses = examples > 0 && !classifies;
    return {
      examples,
      errorRate: classifies ? this.mistakes / examples : null,
      logLoss: this.losses > 0 ? (this.lossSum + log(this.lossProduct)) / this.losses : null,
      auc: this.auc?.area() ?? null,
      rmse: regresses ? sqrt(this.squaredErrors / examples) : null,
      mae: regresses ? this.absoluteErrors / examples : null,
    };
  }

  private roomFor(batch: Batch<Label>): Float64Array {
    const length = (batch?.labels?.length ?? 0) * this.model.outputs;
    if (this.scores.length < length) this.scores = new Float64Array(length);
    return this.scores;
  }

  /** All are checked before any is counted. A class that the model has room for is a mistake. */
  private targetsOf(labels: ArrayLike<Label>): number[] {
    const { model } = this;
    const targets: number[] = [];
    for (let i = 0; i < labels.length; i++) {
      if (model instanceof Classifier) targets.push(model.labels.indexOf(labels[i]));
      else if (Number.isFinite(labels[i])) targets.push(labels[i] as number);
      else fail("INVALID_LABEL", `target ${i} is not a finite number: give one`);
    }
    return targets;
  }

  private countBinary(auc: AucCounter, score: number, isPositive: boolean): void {
    const isWrong = score >= 0 !== isPositive;
    if (isWrong) this.mistakes++;
    const isKnown = !isPositive || score > Number.NEGATIVE_INFINITY;
    if (isKnown) this.addLoss(isWrong ? Math.abs(score) : 0, 1 + exp(-Math.abs(score)));
    auc.add(score, isPositive);
  }

  private countMulticlass(
    scores: Float64Array,
    start: number,
    count: number,
    target: number,
  ): void {
    const best = argMax(scores, start, count);
    const [highest, own] = [scores[start + best], scores[start + target]];
    const isKnown = own > Number.NEGATIVE_INFINITY;
    if (best !== target || !isKnown) this.mistakes++;
    this.softmax ??= new QuickSoftmax();
    if (isKnown) this.addLoss(highest - own, this.softmax.sum(scores, highest, start, count));
  }

  /** Adds `term + log(factor)`. */
  private addLoss(term: number, factor: number): void {
    this.losses++;
    this.lossSum += term;
    this.lossProduct *= factor;
    if (this.lossProduct < PRODUCT_MAX) return;
    this.lossSum += log(this.lossProduct);
    this.lossProduct = 1;
  }
}

/** Error, log loss and AUC of a classifier, or RMSE and MAE of a regressor. */
export function evaluator(model: Classifier | Regressor): Evaluator {
  if (!(model instanceof Classifier || model instanceof Regressor)) {
    fail("INVALID_OPTION", "evaluator() takes a classifier or a regressor");
  }
  return new Evaluator(model);
}
