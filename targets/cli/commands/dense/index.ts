import { fail } from "../../../../src/errors.js";
import { ColumnModel } from "../../../../src/models/dense/column-model.js";
import type { Model } from "../../../../src/models/model.js";
import { print } from "../../system/terminal.js";
import type { PredictFlags, TrainFlags } from "../common/flags.js";
import { predictionText } from "../common/predictions.js";
import { saveAtomically } from "../common/saving.js";
import { reportTraining, requireExamples } from "../common/train-report.js";
import { createModel } from "./create.js";
import { openDenseInput, takeHead } from "./examples.js";
import { learnColumns, learnStream } from "./learn.js";
import { ownReport } from "./report.js";
import { type Dense, factsOf, inputNamesOf, predictor, Tally, targetReader } from "./tasks.js";

/** A stream's classes are looked for in this many rows. */
const HEAD_ROWS = 5000;

function openFor(model: Dense, file: string, flags: PredictFlags, labelled: boolean) {
  const needs = { facts: factsOf(model), names: inputNamesOf(model), labelled };
  return openDenseInput(file, flags, needs);
}

async function testAll(model: Dense, file: string, flags: TrainFlags): Promise<Tally> {
  const input = await openFor(model, file, { ...flags, shuffle: false }, true);
  const [readTargets, predict] = [targetReader(model, input), predictor(model, input)];
  const tally = new Tally();
  for await (const examples of input.batches) {
    input.map(examples, (example) => tally.record(predict(example), readTargets(example)));
  }
  requireExamples(input.name, tally.report().examples);
  return tally;
}

export async function trainDense(file: string, flags: TrainFlags, saved?: Model): Promise<void> {
  if (flags.base !== undefined || flags.names !== undefined) {
    fail("UNSUPPORTED", "dense methods take neither --base nor --names: leave them out");
  }
  const resumed = saved as Dense | undefined;
  const keepsRows = ["roofs", "dfls"].includes(resumed?.method ?? flags.method ?? "");
  const input = await openDenseInput(file, flags, {
    facts: resumed && factsOf(resumed),
    names: resumed && !keepsRows ? inputNamesOf(resumed) : undefined,
    labelled: true,
  });
  const head = await takeHead(input, keepsRows ? Number.POSITIVE_INFINITY : HEAD_ROWS);
  requireExamples(input.name, head.length);
  const model = resumed ?? createModel(input, head, flags);
  const training =
    model instanceof ColumnModel
      ? learnColumns(model, input, head)
      : await learnStream(model, input, head);
  requireExamples(input.name, training.examples);
  if (flags.save !== undefined) saveAtomically(flags.save, model.save());
  if (flags.test !== undefined) {
    const tally = await testAll(model, flags.test, flags);
    [training.test, training.testNovelRows] = [tally.report(), tally.novelRows];
  }
  return reportTraining(model, training, ownReport(model, training), flags);
}

export async function predictDense(saved: Model, file: string, flags: PredictFlags): Promise<void> {
  const model = saved as Dense;
  const input = await openFor(model, file, flags, false);
  const predict = predictor(model, input);
  for await (const examples of input.batches) {
    const lines = input.map(examples, (example) =>
      predictionText(predict(example), example.line, flags.json),
    );
    if (lines.length > 0) await print(lines.join("\n"));
  }
}
