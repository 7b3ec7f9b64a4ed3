import { listNames } from "../../../../src/formats/columns.js";
import { Dfls } from "../../../../src/models/dense/dfls.js";
import { Ifkda } from "../../../../src/models/dense/ifkda.js";
import { Rap } from "../../../../src/models/dense/rap.js";
import { columns, print, printJson } from "../../system/terminal.js";
import type { TrainFlags } from "../common/flags.js";
import { bytesText, count, evaluationText, settingsText, topText } from "../common/reports.js";
import type { Learned } from "./learn.js";
import { type Dense, factsOf, Tally } from "./tasks.js";

export interface Outcome extends Learned {
  test?: Tally;
}

function topOf(model: Dense, flags: TrainFlags): object[] {
  return model instanceof Ifkda ? [] : model.top(flags.top);
}

/** What only one method has to say. */
function ownFacts(model: Dense, { online, test, corruptedLines }: Outcome): object {
  if (model instanceof Rap) return { penalty: model.penalty };
  if (model instanceof Dfls) return { converged: model.converged };
  if (model instanceof Ifkda)
    return { novelRows: online?.novelRows, testNovelRows: test?.novelRows };
  return { corruptedLines };
}

export function reportJson(model: Dense, outcome: Outcome, flags: TrainFlags): Promise<void> {
  const test = outcome.test?.report();
  return printJson({
    method: model.method,
    engine: model.engine,
    ...(outcome.online ?? new Tally()).report(),
    examples: outcome.examples,
    testExamples: test?.examples ?? null,
    testErrorRate: test?.errorRate ?? null,
    testLogLoss: test?.logLoss ?? null,
    testRmse: test?.rmse ?? null,
    testMae: test?.mae ?? null,
    totalExamples: model.examples,
    classes: model instanceof Ifkda ? model.classes : (factsOf(model).classes ?? null),
    ...ownFacts(model, outcome),
    ...model.memory(),
    learnMs: outcome.learnMs,
    top: topOf(model, flags),
  });
}

function ownLines(model: Dense, { online, corruptedLines }: Outcome): string[][] {
  if (model instanceof Rap) return [["Penalty", model.penalty.toPrecision(4)]];
  if (model instanceof Dfls) return [["Converged", model.converged ? "yes" : "no: raise l2"]];
  if (model instanceof Ifkda) {
    return [
      ["Classes", listNames(model.classes.map(String))],
      ["Novel rows", count(online?.novelRows ?? 0)],
    ];
  }
  if (!corruptedLines) return [];
  const where =
    corruptedLines.length > 0 ? `, at lines ${listNames(corruptedLines.map(String))}` : "";
  return [["Corrupted", `${count(corruptedLines.length)} rows${where}`]];
}

export function reportText(model: Dense, outcome: Outcome, flags: TrainFlags): Promise<void> {
  const { examples, online, learnMs } = outcome;
  const test = outcome.test?.report();
  const inAll = model.examples > examples ? `, ${count(model.examples)} in all` : "";
  const facts = [
    ["Method", `${model.method} on ${model.engine}`],
    ["Examples", `${count(examples)} learned in ${learnMs.toFixed(1)} ms${inAll}`],
    ...(online ? [["Online", evaluationText(online.report())]] : []),
    ...(test ? [["Test", `${evaluationText(test)}, on ${count(test.examples)} examples`]] : []),
    ...ownLines(model, outcome),
    ["Shape", settingsText(model.shape)],
    ["Bytes", bytesText(model.memory())],
  ];
  return print(columns(facts) + topText(topOf(model, flags)));
}
