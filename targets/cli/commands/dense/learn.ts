import { fail } from "../../../../src/errors.js";
import { Dfls } from "../../../../src/models/dense/dfls.js";
import { Ifkda } from "../../../../src/models/dense/ifkda.js";
import { IsbPls } from "../../../../src/models/dense/isb-pls.js";
import type { Rap } from "../../../../src/models/dense/rap.js";
import { Roofs } from "../../../../src/models/dense/roofs.js";
import type { Label } from "../../../../src/models/labels.js";
import { within } from "../../system/failures.js";
import { progress } from "../../system/terminal.js";
import { count } from "../common/reports.js";
import type { Sample, Samples } from "./samples.js";
import { eachSample, predictor, Tally, targetReader } from "./tasks.js";

export interface Learned {
  examples: number;
  /** Of the predictions made before learning, which a model that keeps its rows has none of. */
  online?: Tally;
  learnMs: number;
  corruptedLines?: number[];
}

function learnOne(model: Rap | IsbPls | Ifkda, values: number[], targets: Label[]): void {
  if (model instanceof IsbPls) model.learn(values, targets as number[]);
  else if (!(model instanceof Ifkda)) model.learn(values, targets[0] as number);
  else if (targets.length > 0) model.learn(values, targets[0]);
  else model.observe(values);
}

export async function learnStream(model: Rap | IsbPls | Ifkda, input: Samples): Promise<Learned> {
  const [readTargets, predict] = [targetReader(model, input), predictor(model, input)];
  const tally = new Tally();
  const status = progress();
  let learnMs = 0;
  for await (const samples of input.batches()) {
    eachSample(input, samples, (sample) => {
      const targets = readTargets(sample);
      const start = performance.now();
      const prediction = model instanceof Ifkda && !model.examples ? undefined : predict(sample);
      learnOne(model, sample.values, targets);
      learnMs += performance.now() - start;
      tally.record(prediction, targets);
      status.update(() => `${count(model.examples)} examples`);
    });
  }
  status.done();
  return { examples: tally.report().examples, online: tally, learnMs };
}

/** `roofs` is offered the file's columns. `dfls` adds and removes until it has just those. */
function changeFeatures(model: Roofs | Dfls, columns: [string, number[]][], targets: number[]) {
  const same = targets.every((target, i) => target === model.table.targets[i]);
  if (!same || targets.length !== model.examples) {
    fail(
      "MODEL_MISMATCH",
      `${model.method} resumes with other columns of the same rows: give the same targets, in the same order`,
    );
  }
  const offered = new Set<unknown>(columns.map(([name]) => name));
  if (model instanceof Dfls) {
    model.removeFeatures(
      model.features.filter(({ name }) => !offered.has(name)).map(({ id }) => id),
    );
  }
  const held = new Set(model.features.map(({ name }) => name));
  model.addFeatures(Object.fromEntries(columns.filter(([name]) => !held.has(name))));
}

export function learnColumns(model: Roofs | Dfls, input: Samples, all: Sample[]): Learned {
  const readTargets = targetReader(model, input);
  const samples: Sample[] = [];
  const targets: number[] = [];
  eachSample(input, all, (sample) => {
    targets.push(readTargets(sample)[0] as number);
    samples.push(sample);
  });
  const columns = input.names.map((name, j): [string, number[]] => [
    name,
    samples.map(({ values }) => values[j]),
  ]);
  const start = performance.now();
  within(input.table.name, () => {
    if (model.examples > 0) changeFeatures(model, columns, targets);
    else model.fit(Object.fromEntries(columns), targets);
  });
  const learnMs = performance.now() - start;
  const corruptedLines =
    model instanceof Roofs ? model.corruptedRows.map((row) => samples[row].line) : undefined;
  return { examples: samples.length, learnMs, corruptedLines };
}
