import { ConstantGuess } from "../../../src/analysis/constant-guess.js";
import { evaluator } from "../../../src/analysis/evaluation.js";
import { countText } from "../../../src/analysis/figures.js";
import { hasNumericColumns } from "../../../src/analysis/numeric-columns.js";
import { fail } from "../../../src/errors.js";
import type { Classifier } from "../../../src/models/classifier.js";
import { requireUsableBase } from "../../../src/models/library.js";
import type { Model } from "../../../src/models/model.js";
import type { RegressorOptions } from "../../../src/models/option-types.js";
import { Regressor } from "../../../src/models/regressor.js";
import { type Examples, openExamples, trainedAs } from "../pipeline/examples.js";
import type { FileBatch } from "../pipeline/rows/batcher.js";
import { within } from "../system/failures.js";
import { showProgress } from "../system/terminal.js";
import { roomierBudget, withRoomAdvice } from "./common/class-room.js";
import { modelOptionsOf, type TrainFlags } from "./common/flags.js";
import { NamingLearner } from "./common/naming.js";
import { evaluationText } from "./common/reports.js";
import { requireSameOptions, requireSameTask } from "./common/resume.js";
import { requireWritable, saveAtomically } from "./common/saving.js";
import {
  type OwnReport,
  reportTraining,
  requireExamples,
  type Training,
} from "./common/train-report.js";
import { type Measured, rmseAfterFirst } from "./common/verdict.js";

type Learning = Classifier | Regressor;

// Loading every method takes longer than learning a small file, so a new default model does without.

async function readSaved(path: string, flags: Partial<TrainFlags>): Promise<Model> {
  return (await import("./common/model-files.js")).readModel(path, flags);
}

async function newModel(regression: boolean, options: RegressorOptions): Promise<Learning> {
  const isDefault = options.method === undefined && options.base === undefined;
  const entry = isDefault ? import("../../entries/packed.js") : import("../../entries/index.js");
  const { classifier, regressor } = (await entry) as typeof import("../../entries/index.js");
  return regression ? regressor(options) : classifier(options);
}

async function openBase(path: string, flags: TrainFlags): Promise<Learning> {
  const base = await readSaved(path, { engine: flags.engine });
  requireUsableBase(base, base instanceof Regressor);
  // A personal model may have room for more classes than its base.
  requireSameTask(path, base, { ...flags, classesMax: undefined });
  return base;
}

/** The resumed model or a new one, and the file as that model reads it. */
async function openRun(file: string, flags: TrainFlags, resumed?: Learning) {
  const base = resumed || flags.base === undefined ? undefined : await openBase(flags.base, flags);
  const existing = resumed ?? base;
  const trained = existing && trainedAs(existing);
  if (base && trained && flags.classesMax) trained.classesMax = flags.classesMax;
  const inputOptions = { classesMax: flags.set?.classesMax as number | undefined, ...flags };
  const input = await openExamples(file, inputOptions, { trained });
  const options: RegressorOptions = {
    ...(base ? { base, classesMax: flags.classesMax } : input.modelOptions),
    names: flags.names ?? input.modelOptions.names,
    ...modelOptionsOf(flags),
  };
  return { input, model: resumed ?? (await newModel(input.regression, options)) };
}

function openTest(model: Learning, flags: TrainFlags): Promise<Examples> | undefined {
  if (flags.test === undefined) return undefined;
  const needs = { trained: trainedAs(model), purpose: "test" } as const;
  return openExamples(flags.test, { ...flags, shuffle: false }, needs);
}

/** Predicts every example, but learns only those whose labels the model asks for. */
function learnWhenAsking(model: Classifier, batch: FileBatch, scores: Float64Array): void {
  const { offsets, labels, weights } = batch;
  for (let i = 0; i < labels.length; i++) {
    const one = { ...batch, offsets: offsets.subarray(i, i + 2), labels: [labels[i]] };
    if (model.shouldAskAbout(model.scoreBatch(one, scores.subarray(i * model.outputs)))) {
      model.learnBatch({ ...one, weights: weights?.slice(i, i + 1) });
    }
  }
}

function learnBatch(learner: NamingLearner, batch: FileBatch, scores: Float64Array): void {
  const { model } = learner;
  withRoomAdvice(model, batch.labels, () => {
    if (model.store.settings.labelShare > 0) learnWhenAsking(model, batch, scores);
    else learner.learnBatch(batch, scores);
  });
}

async function learnAll(model: Learning, input: Examples): Promise<Training> {
  const learner = new NamingLearner(model as Classifier);
  const online = evaluator(model);
  const examplesBefore = model.examples;
  let scores = new Float64Array(0);
  const guess = new ConstantGuess(input.regression);
  let firstError: number | undefined;
  let hasColumns: boolean | undefined;
  let learnMs = 0;
  for await (const batch of input.batches()) {
    const length = batch.labels.length * model.outputs;
    if (scores.length < length) scores = new Float64Array(length);
    const start = performance.now();
    within(input.name, () => learnBatch(learner, batch, scores));
    learnMs += performance.now() - start;
    online.record(batch.labels, scores);
    for (const label of batch.labels) guess.add(label);
    firstError ??= Number(batch.labels[0]) - scores[0];
    hasColumns ??= hasNumericColumns(batch);
    showProgress(() => {
      const soFar = online.report();
      return `${countText(soFar.examples)} examples, ${evaluationText(soFar)}`;
    });
  }
  const report = online.report();
  const { examples } = report;
  requireExamples(input.name, examples);
  const laterRmse = examplesBefore === 0 ? rmseAfterFirst(report, firstError ?? 0) : undefined;
  const { doubts, isSorted } = input;
  return {
    examples,
    online: { ...report, baseline: guess.error, laterRmse },
    circumstances: { doubts, isSorted, roomierBudget: roomierBudget(model) },
    hasColumns,
    learnMs,
    learned: model.examples - examplesBefore,
  };
}

async function testAll(model: Learning, input: Examples): Promise<Measured> {
  const guess = new ConstantGuess(input.regression);
  const test = evaluator(model);
  for await (const batch of input.batches()) {
    within(input.name, () => test.testBatch(batch));
    for (const label of batch.labels) guess.add(label);
    showProgress(() => `${countText(test.report().examples)} examples tested`);
  }
  requireExamples(input.name, test.report().examples);
  return { ...test.report(), baseline: guess.error };
}

function ownReport(model: Learning, training: Training, { skippedRows }: Examples): OwnReport {
  const { examples, learned = examples } = training;
  const classes = (model as Partial<Classifier>).classes ?? null;
  return {
    fields: { labelsUsed: learned, skippedRows, totalExamples: model.examples, classes },
    remark: skippedRows > 0 ? ` (${countText(skippedRows)} skipped)` : "",
    above: learned < examples ? [["Labels", `${countText(learned)} asked for`]] : [],
  };
}

export async function train(file: string, flags: TrainFlags): Promise<void> {
  if (file === "-" && flags.test === "-") {
    fail("INVALID_OPTION", "standard input can be read only once: give --test a file");
  }
  if (flags.rebase && !(flags.resume && flags.base)) {
    fail("INVALID_OPTION", "--rebase moves a saved model to a base: give --resume and --base too");
  }
  if (flags.save !== undefined) requireWritable(flags.save, [file, flags.test, flags.base]);
  const resumed = flags.resume === undefined ? undefined : await readSaved(flags.resume, flags);
  if (resumed) requireSameOptions(flags.resume as string, resumed, flags);
  const method = resumed?.method ?? flags.method;
  const own = method && (await (await import("./kinds.js")).ownCommandsOf(method));
  if (own) return own.train(file, flags, resumed);
  const { model, input } = await openRun(file, flags, resumed as Learning | undefined);
  // Opened first, so that a mistake in its name does not cost a long run.
  const testInput = await openTest(model, flags);
  const training = await learnAll(model, input);
  if (flags.save !== undefined) saveAtomically(flags.save, model.save());
  if (testInput) training.test = await testAll(model, testInput);
  input.doubts.push(...(testInput?.doubts ?? []));
  return reportTraining(model, training, ownReport(model, training, input), flags);
}
