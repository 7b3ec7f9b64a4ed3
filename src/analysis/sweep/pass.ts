import { KilolearnError } from "../../errors.js";
import type { Batch } from "../../models/batch.js";
import type { Classifier } from "../../models/classifier.js";
import type { Label } from "../../models/labels.js";
import type { Library } from "../../models/library.js";
import type { Regressor } from "../../models/regressor.js";
import { type Evaluator, evaluator } from "../evaluation.js";
import { recoveryAgainst } from "./recovery.js";
import type { Trial } from "./trial.js";

/** What a sweep needs of the package and the host around it. */
export interface Host {
  library: Library;
  nowMs(): number;
}

export const TOP_SHOWN = 10;
/** With this many bytes for each weight, a method has no reason to drop one. */
const ROOMY_BYTES_PER_WEIGHT = 64;

interface Running {
  trial: Trial;
  model: Classifier | Regressor;
  online: Evaluator;
  learnMs: number;
}

function whyNotAReference(model: Running["model"], features: number): string | undefined {
  const { budgetBytes } = model.memory();
  const needed = ROOMY_BYTES_PER_WEIGHT * features * model.outputs;
  if (budgetBytes === null || needed <= budgetBytes) return undefined;
  return `its reference has no room for every feature: give a reference budget of ${Math.ceil(needed / 1048576)}MiB`;
}

function compare({ trial, model }: Running, features: number, count: number): void {
  let none = whyNotAReference(model, features);
  const truth = none ? [] : model.top(Number.POSITIVE_INFINITY);
  if (truth.length <= count) {
    none ??= `its reference has no more than ${count} weights: compare fewer`;
  }
  const recoveryOf = recoveryAgainst(truth, count);
  for (const other of trial.compared) {
    other.recovery = none ?? recoveryOf(other.measurement?.top ?? []);
  }
}

function remembering(nameOf: (id: number) => string | undefined): typeof nameOf {
  const names = new Map<number, string | undefined>();
  return (id) => (names.has(id) ? names : names.set(id, nameOf(id))).get(id);
}

/** The models that share one reading of the data. */
export class Pass {
  private readonly nowMs: () => number;
  private readonly running: Set<Running>;
  private readonly regression: boolean;
  private scores = new Float64Array(0);

  constructor({ library, nowMs }: Host, trials: Trial[], regression: boolean) {
    this.nowMs = nowMs;
    this.regression = regression;
    this.running = new Set(
      trials.map((trial) => {
        const model = (regression ? library.regressor : library.classifier)(trial.options);
        return { trial, model, online: evaluator(model), learnMs: 0 };
      }),
    );
  }

  learn(batch: Batch<Label>): void {
    const { ids, values, offsets, quantities, labels, weights, nameOf } = batch;
    const plain = { ids, values, offsets, quantities, labels, weights };
    const named = { ...plain, nameOf: nameOf && remembering(nameOf) };
    for (const each of this.running) {
      try {
        this.teach(each, each.trial.showsNames ? named : plain);
      } catch (error) {
        // One model may outgrow its limit. A fault of the data stops them all, and so the last.
        if (!(error instanceof KilolearnError && error.code === "LIMIT_EXCEEDED")) throw error;
        each.trial.refusal = error;
        this.running.delete(each);
        if (this.running.size === 0) throw error;
      }
    }
  }

  /** Gives each trial its measurement, and its recovery error if its reference is in this pass. */
  finish(features: number, recoveryTop: number): void {
    for (const { trial, model, online, learnMs } of this.running) {
      trial.measurement = {
        evaluation: online.report(),
        totalBytes: model.memory().totalBytes,
        engine: model.engine,
        learnMs,
        top: trial.isRow ? model.top(Math.max(recoveryTop, TOP_SHOWN)) : [],
      };
    }
    for (const each of this.running) {
      if (each.trial.compared.size > 0) compare(each, features, recoveryTop);
    }
  }

  private teach(running: Running, batch: Batch<Label>): void {
    const { model, online } = running;
    const length = batch.labels?.length * model.outputs;
    if (this.scores.length < length) this.scores = new Float64Array(length);
    const isBlind = this.regression && model.examples === 0 && length > 0;
    const start = this.nowMs();
    model.learnBatch(batch as Batch<number>, this.scores);
    running.learnMs += this.nowMs() - start;
    // A regressor that has seen no target says 0, which would measure only how far the targets lie
    // from 0. The baseline has its first target for nothing too.
    if (isBlind) this.scores[0] = batch.labels[0] as number;
    online.record(batch.labels, this.scores);
  }
}
