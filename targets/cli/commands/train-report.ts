import type { Evaluation } from "../../../src/analysis/evaluation.js";
import type { Classifier } from "../../../src/models/classifier.js";
import type { Regressor } from "../../../src/models/regressor.js";
import { columns, print, printJson } from "../system/terminal.js";
import type { TrainFlags } from "./common/flags.js";
import { bytesText, count, evaluationText, topText } from "./common/reports.js";

export type Learning = Classifier | Regressor;

export interface Outcome {
  online: Evaluation;
  learnMs: number;
  labelsUsed: number;
  skippedRows: number;
  test?: Evaluation;
}

export function reportJson(model: Learning, outcome: Outcome, flags: TrainFlags): Promise<void> {
  const { online, test, learnMs, labelsUsed, skippedRows } = outcome;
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
    labelsUsed,
    skippedRows,
    totalExamples: model.examples,
    classes: (model as Partial<Classifier>).classes ?? null,
    ...model.memory(),
    learnMs,
    top: model.top(flags.top),
  });
}

export function reportText(model: Learning, outcome: Outcome, flags: TrainFlags): Promise<void> {
  const { online, test, learnMs, labelsUsed, skippedRows } = outcome;
  const skipped = skippedRows > 0 ? ` (${count(skippedRows)} skipped)` : "";
  const inAll = model.examples > labelsUsed ? `, ${count(model.examples)} in all` : "";
  const facts = [
    ["Method", `${model.method} on ${model.engine}`],
    ["Examples", `${count(online.examples)}${skipped} in ${learnMs.toFixed(1)} ms${inAll}`],
    ...(labelsUsed < online.examples ? [["Labels", `${count(labelsUsed)} asked for`]] : []),
    ["Online", evaluationText(online)],
    ...(test ? [["Test", `${evaluationText(test)}, on ${count(test.examples)} examples`]] : []),
    ["Bytes", bytesText(model.memory())],
  ];
  return print(columns(facts) + topText(model.top(flags.top)));
}
