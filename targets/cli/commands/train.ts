import { type Evaluation, evaluator } from "../../../src/analysis/evaluation.js";
import { fail } from "../../../src/errors.js";
import type { Classifier } from "../../../src/models/classifier.js";
import { requireUsableBase } from "../../../src/models/library.js";
import type { ClassifierOptions } from "../../../src/models/option-types.js";
import { classifier, regressor, sparse } from "../../entries/index.js";
import { type Examples, type FileBatch, openExamples, trainedAs } from "../pipeline/examples.js";
import { within } from "../system/failures.js";
import { progress } from "../system/terminal.js";
import type { TrainFlags } from "./common/flags.js";
import { modelOptionsOf } from "./common/flags.js";
import { readModel, requireWritable, saveAtomically } from "./common/model-files.js";
import { count, evaluationText } from "./common/reports.js";
import { requireSameOptions, requireSameTask } from "./common/resume.js";
import { hasOwnCalls } from "./kinds.js";
import { type Learning, type Outcome, reportJson, reportText } from "./train-report.js";

function openBase(path: string, flags: TrainFlags): Classifier {
  const base = readModel(path, { engine: flags.engine });
  requireUsableBase(base);
  requireSameTask(path, base, flags);
  return base;
}

async function startModel(file: string, flags: TrainFlags): Promise<[Learning, Examples]> {
  const base = flags.base === undefined ? undefined : openBase(flags.base, flags);
  const declared = flags.set?.classesMax as number | undefined;
  const inputFlags = { classesMax: declared, ...flags };
  const input = await openExamples(file, inputFlags, { trained: base && trainedAs(base) });
  const options: ClassifierOptions = {
    ...(base ? { base } : input.options),
    names: flags.names ?? input.options.names,
    ...modelOptionsOf(flags),
  };
  return [input.regression ? regressor(options) : classifier(options), input];
}

function requireExamples(input: Examples, evaluation: Evaluation): Evaluation {
  if (evaluation.examples > 0) return evaluation;
  return fail("MALFORMED_INPUT", `${input.name} has no examples: give it at least one`);
}

/** Predicts every example, but learns only those whose labels the model asks for. */
function learnWhenAsking(model: Classifier, batch: FileBatch, scores: Float64Array): void {
  const { ids, values, offsets, labels, weights, nameOf } = batch;
  for (let i = 0; i < labels.length; i++) {
    const [start, end] = [offsets[i], offsets[i + 1]];
    const one = { ids, values, offsets: [start, end], labels: [labels[i]], nameOf };
    scores.set(model.scoreBatch(one), i * model.outputs);
    if (model.shouldAsk(sparse(ids.subarray(start, end), values.subarray(start, end)))) {
      model.learnBatch({ ...one, weights: weights?.slice(i, i + 1) });
    }
  }
}

async function learnAll(model: Learning, input: Examples): Promise<Outcome> {
  const online = evaluator(model);
  const status = progress();
  const examplesBefore = model.examples;
  const isAsking = model.store.settings.labelShare > 0;
  let scores = new Float64Array(0);
  let learnMs = 0;
  for await (const batch of input.batches()) {
    const length = batch.labels.length * model.outputs;
    if (scores.length < length) scores = new Float64Array(length);
    const start = performance.now();
    within(input.name, () => {
      if (isAsking) learnWhenAsking(model as Classifier, batch, scores);
      else (model as Classifier).learnBatch(batch, scores);
    });
    learnMs += performance.now() - start;
    online.record(batch.labels, scores);
    status.update(() => {
      const soFar = online.report();
      return `${count(soFar.examples)} examples, ${evaluationText(soFar)}`;
    });
  }
  status.done();
  return {
    online: requireExamples(input, online.report()),
    learnMs,
    labelsUsed: model.examples - examplesBefore,
    skippedRows: input.skippedRows,
  };
}

async function testAll(model: Learning, input: Examples): Promise<Evaluation> {
  const test = evaluator(model);
  const status = progress();
  for await (const batch of input.batches()) {
    within(input.name, () => test.testBatch(batch));
    status.update(() => `${count(test.report().examples)} examples tested`);
  }
  status.done();
  return requireExamples(input, test.report());
}

export async function train(file: string, flags: TrainFlags): Promise<void> {
  if (file === "-" && flags.test === "-") {
    fail("INVALID_OPTION", "standard input can be read only once: give --test a file");
  }
  if (flags.rebase && !(flags.resume && flags.base)) {
    fail("INVALID_OPTION", "--rebase moves a saved model to a base: give --resume and --base too");
  }
  if (flags.save !== undefined) requireWritable(flags.save, [file, flags.test, flags.base]);
  const resumed = flags.resume === undefined ? undefined : readModel(flags.resume, flags);
  if (resumed) requireSameOptions(flags.resume as string, resumed, flags);
  if (hasOwnCalls(resumed?.method ?? flags.method)) {
    return (await import("./dense/index.js")).trainDense(file, flags, resumed);
  }
  const [model, input] = resumed
    ? [
        resumed as Learning,
        await openExamples(file, flags, { trained: trainedAs(resumed as Learning) }),
      ]
    : await startModel(file, flags);
  // Opened first, so that a mistake in its name does not cost a long run.
  const testInput =
    flags.test === undefined
      ? undefined
      : await openExamples(
          flags.test,
          { ...flags, shuffle: false },
          { trained: trainedAs(model), purpose: "test" },
        );
  const outcome = await learnAll(model, input);
  if (flags.save !== undefined) saveAtomically(flags.save, model.save());
  if (testInput) outcome.test = await testAll(model, testInput);
  return (flags.json ? reportJson : reportText)(model, outcome, flags);
}
