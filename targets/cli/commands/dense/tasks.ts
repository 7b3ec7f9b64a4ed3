import { ConstantGuess } from "../../../../src/analysis/constant-guess.js";
import { fail, show } from "../../../../src/errors.js";
import { LabelReader } from "../../../../src/formats/classes.js";
import { ColumnModel } from "../../../../src/models/dense/column-model.js";
import type { Dfls } from "../../../../src/models/dense/dfls.js";
import { Ifkda } from "../../../../src/models/dense/ifkda.js";
import { IsbPls } from "../../../../src/models/dense/isb-pls.js";
import type { Rap } from "../../../../src/models/dense/rap.js";
import type { Roofs } from "../../../../src/models/dense/roofs.js";
import { type Row, readNumberTarget } from "../../../../src/models/dense/values.js";
import type { Label } from "../../../../src/models/labels.js";
import type { Prediction } from "../common/predictions.js";
import { type Measured, rmseAfterFirst } from "../common/verdict.js";
import type { DenseExample, DenseInput, FileFacts } from "./examples.js";

export type Dense = Rap | IsbPls | Ifkda | Roofs | Dfls;

export function factsOf(model: Dense): FileFacts {
  const { label, classes, width } = Object(model.source);
  return {
    label: [label].flat().every((name) => typeof name === "string") ? label : undefined,
    classes: Array.isArray(classes) && classes.length === 2 ? classes : undefined,
    width: Number.isInteger(width) && width <= 1e6 ? width : undefined,
  };
}

/** The columns that a model reads, unless it was made without names. */
export function inputNamesOf(model: Dense): string[] | undefined {
  if (!(model instanceof ColumnModel)) return model.columns;
  const names = model.features.flatMap(({ name }) => name ?? []);
  return names.length === model.features.length ? names : undefined;
}

/** Reads an example's labels as numbers or, for `ifkda`, a class or none. Logistic ones are 0 or 1. */
export function targetReader(model: Dense, input: DenseInput): (example: DenseExample) => Label[] {
  if (model instanceof Ifkda) {
    // Not bounded here: a test file may have classes that the model has no room for.
    const reader = new LabelReader({ regression: false, classes: model.classes, classesMax: 1e6 });
    return ({ labels }) => (labels[0] === "" ? [] : [reader.read(labels[0])]);
  }
  if (model.options.loss === "logistic") {
    const { classes } = factsOf(model);
    const reader = new LabelReader({ regression: false, classes });
    return ({ labels }) => [Number(reader.read(labels[0] || undefined) === (classes?.[1] ?? true))];
  }
  const read = (cell: string): number => {
    const target = cell === "" ? Number.NaN : input.numberOf(cell);
    if (!Number.isNaN(target)) return readNumberTarget(target);
    return fail("INVALID_LABEL", `the target is ${show(cell)}: give a number, or --skip-bad-rows`);
  };
  return ({ labels }) => labels.map(read);
}

export function predictor(
  model: Dense,
  { names }: DenseInput,
): (example: DenseExample) => Prediction {
  const byName = model instanceof ColumnModel && inputNamesOf(model) !== undefined;
  const rowOf = ({ values }: DenseExample): Row =>
    byName ? Object.fromEntries(names.map((name, j) => [name, values[j]])) : values;
  if (model instanceof Ifkda) return ({ values }) => model.detect(values);
  if (model instanceof IsbPls) {
    return (example) => {
      const values = model.predict(example.values);
      return values.length > 1 ? { values } : { value: values[0] };
    };
  }
  if (model.options.loss !== "logistic")
    return (example) => ({ value: model.predict(rowOf(example)) });
  const classes = factsOf(model).classes ?? [0, 1];
  return (example) => {
    const probability = (model as Rap).probability(rowOf(example));
    return { label: classes[probability >= 0.5 ? 1 : 0], probability };
  };
}

/** Sums up how predictions compare with their targets. */
export class Tally {
  novelRows = 0;
  private examples = 0;
  private firstError = 0;
  /** One for each target. */
  private readonly guesses: ConstantGuess[] = [];
  private readonly sums = { errorRate: 0, logLoss: 0, rmse: 0, mae: 0 };
  private readonly counts = { errorRate: 0, logLoss: 0, rmse: 0, mae: 0 };

  /** No prediction, from a model that has no class yet, counts as a mistake. */
  record(prediction: Prediction | undefined, targets: Label[]): void {
    this.examples++;
    const regression = !!prediction && !("label" in prediction);
    for (const [k, target] of targets.entries()) {
      this.guesses[k] ??= new ConstantGuess(regression);
      this.guesses[k].add(target);
    }
    if (!prediction || "novel" in prediction) {
      if (prediction?.novel) this.novelRows++;
      if (targets.length > 0) this.add("errorRate", Number(prediction?.label !== targets[0]));
    } else if ("probability" in prediction) {
      const { probability } = prediction;
      this.add("errorRate", Number(Number(probability >= 0.5) !== targets[0]));
      this.add("logLoss", -Math.log(Math.max(1e-15, targets[0] ? probability : 1 - probability)));
    } else {
      ("value" in prediction ? [prediction.value] : prediction.values).forEach((value, k) => {
        this.add("rmse", (value - Number(targets[k])) ** 2);
        this.add("mae", Math.abs(value - Number(targets[k])));
      });
      if (this.examples === 1) this.firstError = Math.sqrt(this.sums.rmse / targets.length);
    }
  }

  /** `isNewModel` says that the first prediction came before any learning. */
  report(isNewModel = false): Measured {
    const mean = (name: keyof Tally["sums"]): number | null =>
      this.counts[name] > 0 ? this.sums[name] / this.counts[name] : null;
    const squares = mean("rmse");
    const evaluation = {
      examples: this.examples,
      errorRate: mean("errorRate"),
      logLoss: mean("logLoss"),
      auc: null,
      rmse: squares === null ? null : Math.sqrt(squares),
      mae: mean("mae"),
    };
    const errors = this.guesses.map(({ error }) => error);
    return {
      ...evaluation,
      baseline: Math.hypot(...errors) / Math.sqrt(errors.length),
      laterRmse: isNewModel ? rmseAfterFirst(evaluation, this.firstError) : undefined,
    };
  }

  private add(name: keyof Tally["sums"], value: number): void {
    this.sums[name] += value;
    this.counts[name]++;
  }
}
