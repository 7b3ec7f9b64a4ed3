import { countText } from "../../../../src/analysis/figures.js";
import { fail } from "../../../../src/errors.js";
import type { Model } from "../../../../src/models/model.js";
import { aligned, print, printJson } from "../../system/terminal.js";
import type { TrainFlags } from "./flags.js";
import { bytesText, evaluationText, topOf, topText } from "./reports.js";
import { type Circumstances, type Measured, type Verdict, verdictOf } from "./verdict.js";

/** What every kind of model reports of a run of `train`. */
export interface Training {
  examples: number;
  /** Fewer than `examples` for a model that asks for labels. All of them by default. */
  learned?: number;
  /** Of the predictions made before learning, which a model that keeps its rows has none of. */
  online?: Measured;
  test?: Measured;
  circumstances?: Circumstances;
  /** Whether the file has numeric columns. */
  hasColumns?: boolean;
  learnMs: number;
}

/** What only one kind of model has to say. */
export interface OwnReport {
  fields: object;
  /** Follows the count of examples. */
  remark: string;
  /** Lines of a heading and a text, above and below those of the errors. */
  above?: string[][];
  below?: string[][];
}

const NO_FIGURES = { errorRate: null, logLoss: null, auc: null, rmse: null, mae: null };

export function requireExamples(fileName: string, examples: number): void {
  if (examples === 0) fail("MALFORMED_INPUT", `${fileName} has no examples: give it at least one`);
}

/** `undefined` if no prediction met a label. */
function judge({ online, test, circumstances }: Training): Verdict | undefined {
  const judged = test ?? online;
  if (!judged || (judged.errorRate ?? judged.rmse) === null) return undefined;
  return verdictOf(judged, online ?? judged, circumstances ?? { doubts: [], isSorted: false });
}

/** As an error rate and as an RMSE, of which one at most applies. */
function baselinesOf(measured: Measured | undefined): (number | null)[] {
  return [measured?.errorRate, measured?.rmse].map((figure) =>
    measured && typeof figure === "number" ? measured.baseline : null,
  );
}

function jsonOf(model: Model, training: Training, own: OwnReport) {
  const { examples, online, test, learnMs } = training;
  const { errorRate, logLoss, auc, rmse, mae } = online ?? NO_FIGURES;
  const [baselineErrorRate, baselineRmse] = baselinesOf(online);
  const [testBaselineErrorRate, testBaselineRmse] = baselinesOf(test);
  const verdict = judge(training);
  return {
    method: model.method,
    engine: model.engine,
    examples,
    ...{ errorRate, logLoss, auc, rmse, mae, baselineErrorRate, baselineRmse },
    testExamples: test?.examples ?? null,
    testErrorRate: test?.errorRate ?? null,
    testLogLoss: test?.logLoss ?? null,
    testAuc: test?.auc ?? null,
    testRmse: test?.rmse ?? null,
    testMae: test?.mae ?? null,
    testBaselineErrorRate,
    testBaselineRmse,
    beatsBaseline: verdict?.beatsBaseline ?? null,
    advice: verdict?.advice ?? null,
    ...own.fields,
    ...model.memory(),
    learnMs,
  };
}

function factsOf(model: Model, training: Training, { remark, above = [], below = [] }: OwnReport) {
  const { examples, learned = examples, online, test, learnMs } = training;
  const inAll = model.examples > learned ? `, ${countText(model.examples)} in all` : "";
  return [
    ["Method", `${model.method} on ${model.engine}`],
    ["Examples", `${countText(examples)}${remark} in ${learnMs.toFixed(1)} ms${inAll}`],
    ...above,
    ...(online ? [["Online", evaluationText(online)]] : []),
    ...(test ? [["Test", `${evaluationText(test)}, on ${countText(test.examples)} examples`]] : []),
    ...below,
    ["Bytes", bytesText(model.memory())],
  ];
}

/** Only for a model that was left to the default method. */
function suggestionsOf({ hasColumns }: Training, flags: TrainFlags): string[][] {
  if (!hasColumns || (flags.method ?? flags.resume ?? flags.base) !== undefined) return [];
  return [["Try", "--method net, which also learns curves in numeric columns"]];
}

function verdictText(verdict: Verdict | undefined, suggestions: string[][]): string {
  if (!verdict) return "";
  const heading = verdict.beatsBaseline ? "But" : "Likeliest cause";
  const advice = verdict.advice ? [[heading, verdict.advice]] : [];
  return `\n\n${aligned([...suggestions, ["Verdict", verdict.text], ...advice])}`;
}

export function reportTraining(
  model: Model,
  training: Training,
  own: OwnReport,
  flags: TrainFlags,
) {
  const top = topOf(model, flags.top);
  if (flags.json) return printJson({ ...jsonOf(model, training, own), top });
  const verdict = verdictText(judge(training), suggestionsOf(training, flags));
  return print(aligned(factsOf(model, training, own)) + topText(top) + verdict);
}
