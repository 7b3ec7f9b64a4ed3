import { fail } from "../../../../src/errors.js";
import { ColumnModel } from "../../../../src/models/dense/column-model.js";
import type { Model } from "../../../../src/models/model.js";
import { print, printable } from "../../system/terminal.js";
import type { PredictFlags, TrainFlags } from "../common/flags.js";
import { saveAtomically } from "../common/model-files.js";
import { createModel } from "./create.js";
import { learnColumns, learnStream } from "./learn.js";
import { type Outcome, reportJson, reportText } from "./report.js";
import { openSamples, peek, type Samples } from "./samples.js";
import {
  type Dense,
  eachSample,
  factsOf,
  inputNamesOf,
  type Prediction,
  predictor,
  Tally,
  targetReader,
} from "./tasks.js";

/** A stream's classes are looked for in this many rows. */
const HEAD_ROWS = 5000;

function requireExamples(input: Samples, examples: number): void {
  if (examples > 0) return;
  fail("MALFORMED_INPUT", `${input.table.name} has no examples: give it at least one`);
}

function openFor(model: Dense, file: string, flags: PredictFlags, labelled: boolean) {
  return openSamples(file, flags, { facts: factsOf(model), names: inputNamesOf(model), labelled });
}

async function testAll(model: Dense, file: string, flags: TrainFlags): Promise<Tally> {
  const input = await openFor(model, file, { ...flags, shuffle: false }, true);
  const [readTargets, predict] = [targetReader(model, input), predictor(model, input)];
  const tally = new Tally();
  for await (const samples of input.batches()) {
    eachSample(input, samples, (sample) => tally.record(predict(sample), readTargets(sample)));
  }
  requireExamples(input, tally.report().examples);
  return tally;
}

export async function trainDense(file: string, flags: TrainFlags, saved?: Model): Promise<void> {
  if (flags.base !== undefined || flags.names !== undefined) {
    fail("UNSUPPORTED", "dense methods take neither --base nor --names: leave them out");
  }
  const resumed = saved as Dense | undefined;
  const keepsRows = ["roofs", "dfls"].includes(resumed?.method ?? flags.method ?? "");
  const opened = await openSamples(file, flags, {
    facts: resumed && factsOf(resumed),
    names: resumed && !keepsRows ? inputNamesOf(resumed) : undefined,
    labelled: true,
  });
  const [head, input] = await peek(opened, keepsRows ? Number.POSITIVE_INFINITY : HEAD_ROWS);
  requireExamples(input, head.length);
  const model = resumed ?? createModel(input, head, flags);
  const outcome: Outcome =
    model instanceof ColumnModel
      ? learnColumns(model, input, head)
      : await learnStream(model, input);
  requireExamples(input, outcome.examples);
  if (flags.save !== undefined) saveAtomically(flags.save, model.save());
  if (flags.test !== undefined) outcome.test = await testAll(model, flags.test, flags);
  return (flags.json ? reportJson : reportText)(model, outcome, flags);
}

function lineOf(prediction: Prediction): string {
  const cells =
    "novel" in prediction
      ? [prediction.label, prediction.distance, prediction.novel ? "novel" : "known"]
      : Object.values(prediction).flat();
  return cells.map((cell) => printable(String(cell))).join("\t");
}

export async function predictDense(saved: Model, file: string, flags: PredictFlags): Promise<void> {
  const model = saved as Dense;
  const input = await openFor(model, file, flags, false);
  const predict = predictor(model, input);
  for await (const samples of input.batches()) {
    const lines: string[] = [];
    eachSample(input, samples, (sample) => {
      const prediction = predict(sample);
      const { line } = sample;
      lines.push(
        flags.json ? printable(JSON.stringify({ line, ...prediction })) : lineOf(prediction),
      );
    });
    if (lines.length > 0) await print(lines.join("\n"));
  }
}
