import { countText } from "../../../../src/analysis/figures.js";
import { fail } from "../../../../src/errors.js";
import { Dfls } from "../../../../src/models/dense/dfls.js";
import { Ifkda } from "../../../../src/models/dense/ifkda.js";
import { IsbPls } from "../../../../src/models/dense/isb-pls.js";
import type { Rap } from "../../../../src/models/dense/rap.js";
import { Roofs } from "../../../../src/models/dense/roofs.js";
import type { Label } from "../../../../src/models/labels.js";
import { within } from "../../system/failures.js";
import { showProgress } from "../../system/terminal.js";
import type { Training } from "../common/train-report.js";
import type { DenseExample, DenseInput } from "./examples.js";
import { predictor, Tally, targetReader } from "./tasks.js";

export interface DenseTraining extends Training {
  novelRows?: number;
  testNovelRows?: number;
  corruptedLines?: number[];
}

function learnOne(model: Rap | IsbPls | Ifkda, values: number[], targets: Label[]): void {
  if (model instanceof IsbPls) model.learn(values, targets as number[]);
  else if (!(model instanceof Ifkda)) model.learn(values, targets[0] as number);
  else if (targets.length > 0) model.learn(values, targets[0]);
  else model.observe(values);
}

export async function learnStream(
  model: Rap | IsbPls | Ifkda,
  input: DenseInput,
  head: DenseExample[],
): Promise<DenseTraining> {
  const [readTargets, predict] = [targetReader(model, input), predictor(model, input)];
  const tally = new Tally();
  const isNew = model.examples === 0;
  let learnMs = 0;
  const learn = (example: DenseExample): void => {
    const targets = readTargets(example);
    const start = performance.now();
    const prediction = model instanceof Ifkda && !model.examples ? undefined : predict(example);
    learnOne(model, example.values, targets);
    learnMs += performance.now() - start;
    tally.record(prediction, targets);
    showProgress(() => `${countText(model.examples)} examples`);
  };
  input.map(head, learn);
  for await (const examples of input.batches) input.map(examples, learn);
  const online = tally.report(isNew);
  return { examples: online.examples, online, novelRows: tally.novelRows, learnMs };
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

export function learnColumns(
  model: Roofs | Dfls,
  input: DenseInput,
  all: DenseExample[],
): DenseTraining {
  const readTargets = targetReader(model, input);
  const examples = input.map(all, (each) => ({ ...each, target: readTargets(each)[0] }));
  const targets = examples.map(({ target }) => target as number);
  const columns = input.names.map((name, j): [string, number[]] => [
    name,
    examples.map(({ values }) => values[j]),
  ]);
  const start = performance.now();
  within(input.name, () => {
    if (model.examples > 0) changeFeatures(model, columns, targets);
    else model.fit(Object.fromEntries(columns), targets);
  });
  const learnMs = performance.now() - start;
  const corruptedLines =
    model instanceof Roofs ? model.corruptedRows.map((row) => examples[row].line) : undefined;
  return { examples: examples.length, learnMs, corruptedLines };
}
