import { ConstantGuess } from "../../../../src/analysis/constant-guess.js";
import { countText, percentText } from "../../../../src/analysis/figures.js";
import { fail } from "../../../../src/errors.js";
import { FIELD_KINDS, type FieldKind } from "../../../../src/features/fields.js";
import type { Model } from "../../../../src/models/model.js";
import {
  readItem,
  type Suggester,
  type SuggestOptions,
  suggester,
} from "../../../../src/models/suggester.js";
import type { InputOptions } from "../../pipeline/readers/options.js";
import { print, printable, showProgress } from "../../system/terminal.js";
import { modelOptionsOf, type PredictFlags, type TrainFlags } from "../common/flags.js";
import { saveAtomically } from "../common/saving.js";
import { reportTraining, requireExamples } from "../common/train-report.js";
import type { Circumstances, Measured } from "../common/verdict.js";
import { contextOf, type Log, type LogLine, openLog } from "./log.js";

/** How many suggestions `train` scores, and `predict` prints by default. */
const OFFERED = 3;
const CIRCUMSTANCES: Circumstances = {
  doubts: [
    {
      level: "hunch",
      text: "nothing in the contexts tells the next item: add fields, such as the previous item",
    },
  ],
  isSorted: false,
};

interface Replay {
  /** Its error rate is that of the first suggestion. */
  evaluation: Measured;
  /** The share of items that were among those offered. */
  offeredRate: number;
  learnMs: number;
}

/** Suggests for each line, and then learns its item if asked to. */
async function replay(model: Suggester, log: Log, isLearning: boolean): Promise<Replay> {
  let [examples, firsts, offered, learnMs] = [0, 0, 0, 0];
  const guess = new ConstantGuess(false);
  const take = (record: LogLine): void => {
    const [context, next] = [contextOf(record), readItem(record.item)];
    const start = performance.now();
    const place = model.suggest(context, OFFERED).findIndex(({ item }) => item === next);
    if (isLearning) model.learn(context, next);
    learnMs += performance.now() - start;
    guess.add(next);
    examples++;
    firsts += +(place === 0);
    offered += +(place >= 0);
  };
  for await (const _ of log.map(take)) showProgress(() => `${countText(examples)} examples`);
  requireExamples(log.name, examples);
  const errors = { errorRate: 1 - firsts / examples, baseline: guess.error };
  const evaluation = { examples, ...errors, logLoss: null, auc: null, rmse: null, mae: null };
  return { evaluation, offeredRate: offered / examples, learnMs };
}

/** Flags such as `--text` name fields of the context, which the model then reads so. */
function fieldsOf(flags: InputOptions): Record<string, FieldKind> {
  return Object.fromEntries(
    FIELD_KINDS.flatMap((kind) => (flags[kind] ?? []).map((name) => [name, kind])),
  );
}

function openFor(model: Suggester, file: string, flags: InputOptions, required: string[]): Log {
  for (const [name, kind] of Object.entries(fieldsOf(flags))) {
    if (model.fields[name] === kind) continue;
    fail("INVALID_OPTION", `the model was not trained with --${kind} ${name}: leave it out`);
  }
  const withoutKinds = Object.fromEntries(FIELD_KINDS.map((kind) => [kind, undefined]));
  return openLog(file, { ...flags, ...withoutKinds }, required);
}

function newSuggester(flags: TrainFlags): Suggester {
  // A suggester has neither a base nor names of features, and says so.
  const lacking = { base: flags.base, names: flags.names || undefined };
  return suggester({ fields: fieldsOf(flags), ...lacking, ...modelOptionsOf(flags) });
}

export async function train(file: string, flags: TrainFlags, saved?: Model): Promise<void> {
  const model = (saved as Suggester | undefined) ?? newSuggester(flags);
  const log = openFor(model, file, flags, ["item"]);
  const testLog = flags.test && openFor(model, flags.test, { ...flags, shuffle: false }, ["item"]);
  const { evaluation: online, offeredRate, learnMs } = await replay(model, log, true);
  if (flags.save !== undefined) saveAtomically(flags.save, model.save());
  const test = testLog ? await replay(model, testLog, false) : undefined;
  const skippedRows = log.skippedRows();
  const inTest = test ? `, ${percentText(test.offeredRate)} in the test` : "";
  const own = {
    fields: {
      firstThreeRate: offeredRate,
      testFirstThreeRate: test?.offeredRate ?? null,
      itemCount: model.items.length,
      skippedRows,
      totalExamples: model.examples,
    },
    remark: skippedRows > 0 ? ` (${countText(skippedRows)} skipped)` : "",
    below: [
      ["First three", `right for ${percentText(offeredRate)} online${inTest}`],
      ["Items", countText(model.items.length)],
    ],
  };
  const training = { examples: online.examples, online, test: test?.evaluation, learnMs };
  return reportTraining(model, { ...training, circumstances: CIRCUMSTANCES }, own, flags);
}

export async function predict(saved: Model, file: string, flags: PredictFlags): Promise<void> {
  const model = saved as Suggester;
  const answer = (record: LogLine, line: number): string => {
    const limit = { among: record.among ?? undefined, prefix: record.prefix ?? undefined };
    const count = flags.top ?? OFFERED;
    const suggestions = model.suggest(contextOf(record), count, limit as SuggestOptions);
    if (flags.json) return printable(JSON.stringify({ line, suggestions }));
    return suggestions.map(({ item }) => printable(item)).join("\t");
  };
  for await (const lines of openFor(model, file, flags, []).map(answer)) {
    if (lines.length > 0) await print(lines.join("\n"));
  }
}
