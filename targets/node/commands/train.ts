import { type Evaluation, evaluator } from "../../../src/analysis/evaluation.js";
import { outputsOf } from "../../../src/analysis/evaluation-scores.js";
import { fail } from "../../../src/errors.js";
import { requireUsableBase } from "../../../src/models/base.js";
import type { Classifier } from "../../../src/models/classifier.js";
import type { Regressor } from "../../../src/models/regressor.js";
import { classifier, regressor } from "../../entries/index.js";
import { within } from "../failures.js";
import { modelOptionsOf, type TrainFlags } from "../flags.js";
import { type Examples, openExamples, trainedAs } from "../input/examples.js";
import { readModel, requireWritable, saveAtomically } from "../model-files.js";
import { columns, print, printJson, progress } from "../output.js";
import { bytesText, count, evaluationText, topText } from "../reports.js";
import { denseCommands, hasOwnCalls } from "./kinds.js";
import { requireSameOptions, requireSameTask } from "./resume.js";

type Learning = Classifier | Regressor;

interface Outcome {
  online: Evaluation;
  learnMs: number;
  skippedRows: number;
  test?: Evaluation;
}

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
  const options = {
    ...(base ? { base, source: base.source } : input.options),
    names: flags.names ?? input.options.names,
    ...modelOptionsOf(flags),
  };
  return [input.regression ? regressor(options) : classifier(options), input];
}

function requireExamples(input: Examples, evaluation: Evaluation): Evaluation {
  if (evaluation.examples > 0) return evaluation;
  return fail("MALFORMED_INPUT", `${input.name} has no examples: give it at least one`);
}

async function learnAll(model: Learning, input: Examples): Promise<Outcome> {
  const online = evaluator(model);
  const status = progress();
  let scores = new Float64Array(0);
  let learnMs = 0;
  for await (const batch of input.batches()) {
    const length = batch.labels.length * outputsOf(model);
    if (scores.length < length) scores = new Float64Array(length);
    const start = performance.now();
    within(input.name, () => (model as Classifier).learnBatch(batch, scores));
    learnMs += performance.now() - start;
    online.record(batch.labels, scores);
    status.update(
      () => `${count(online.report().examples)} examples, ${evaluationText(online.report())}`,
    );
  }
  status.done();
  return {
    online: requireExamples(input, online.report()),
    learnMs,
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

function reportJson(model: Learning, outcome: Outcome, flags: TrainFlags): Promise<void> {
  const { online, test, learnMs, skippedRows } = outcome;
  return printJson({
    method: model.method,
    engine: model.engine,
    ...online,
    testExamples: test?.examples ?? null,
    testErrorRate: test?.errorRate ?? null,
    testLogLoss: test?.logLoss ?? null,
    testAuc: test?.auc ?? null,
    testRmse: test?.rmse ?? null,
    testMae: test?.mae ?? null,
    skippedRows,
    totalExamples: model.examples,
    classes: (model as Partial<Classifier>).classes ?? null,
    ...model.memory(),
    learnMs,
    top: model.top(flags.top),
  });
}

function reportText(model: Learning, outcome: Outcome, flags: TrainFlags): Promise<void> {
  const { online, test, learnMs, skippedRows } = outcome;
  const skipped = skippedRows > 0 ? ` (${count(skippedRows)} skipped)` : "";
  const inAll = model.examples > online.examples ? `, ${count(model.examples)} in all` : "";
  const facts = [
    ["Method", `${model.method} on ${model.engine}`],
    ["Examples", `${count(online.examples)}${skipped} learned in ${learnMs.toFixed(1)} ms${inAll}`],
    ["Online", evaluationText(online)],
    ...(test ? [["Test", `${evaluationText(test)}, on ${count(test.examples)} examples`]] : []),
    ["Bytes", bytesText(model.memory())],
  ];
  return print(columns(facts) + topText(model.top(flags.top)));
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
    return (await denseCommands()).trainDense(file, flags, resumed);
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
