import { ConstantGuess } from "../../../../src/analysis/constant-guess.js";
import { AucCounter } from "../../../../src/analysis/evaluation-auc.js";
import { countText } from "../../../../src/analysis/figures.js";
import type { Model } from "../../../../src/models/model.js";
import { type Ranker, readReward } from "../../../../src/models/ranker/ranker.js";
import type { RankerItem } from "../../../../src/models/ranker/reading.js";
import { exp, log, sigmoid, sqrt } from "../../../../src/structures/math.js";
import { ranker } from "../../../entries/index.js";
import { print, printable, showProgress } from "../../system/terminal.js";
import { modelOptionsOf, type PredictFlags, type TrainFlags } from "../common/flags.js";
import { readModel } from "../common/model-files.js";
import { saveAtomically } from "../common/saving.js";
import { reportTraining, requireExamples, type Training } from "../common/train-report.js";
import type { Circumstances, Measured } from "../common/verdict.js";
import { contextOf, type Log, type LogLine, openLog } from "./log.js";

const SHOWN_KEYS = ["item", "reward"];
const CIRCUMSTANCES: Circumstances = {
  doubts: [
    { level: "hunch", text: "nothing in the contexts and items tells the reward: add features" },
  ],
  isSorted: false,
};

/** How well the expected rewards foretold the real ones. */
class RewardTally {
  examples = 0;
  readonly #guess = new ConstantGuess(true);
  #losses = 0;
  #squares = 0;
  #distances = 0;
  /** Only while every reward is 0 or 1. */
  #auc: AucCounter | undefined = new AucCounter();

  record(logOdds: number, reward: number): void {
    const error = reward - sigmoid(logOdds);
    this.examples++;
    this.#guess.add(reward);
    this.#losses += log(1 + exp(logOdds)) - reward * logOdds;
    this.#squares += error * error;
    this.#distances += Math.abs(error);
    if (reward % 1 !== 0) this.#auc = undefined;
    this.#auc?.add(logOdds, reward === 1);
  }

  report(): Measured {
    const { examples } = this;
    return {
      examples,
      errorRate: null,
      logLoss: this.#losses / examples,
      auc: this.#auc?.area() ?? null,
      rmse: sqrt(this.#squares / examples),
      mae: this.#distances / examples,
      baseline: this.#guess.error,
    };
  }
}

/** Predicts each line's reward, and then learns it if asked to. */
async function replay(model: Ranker, log: Log, isLearning: boolean): Promise<Training> {
  const tally = new RewardTally();
  let learnMs = 0;
  const take = (record: LogLine): void => {
    const [context, item] = [contextOf(record), record.item as RankerItem];
    const reward = readReward(record.reward);
    const start = performance.now();
    const logOdds = model.logOddsOf(context, item);
    if (isLearning) model.learn(context, item, reward);
    learnMs += performance.now() - start;
    tally.record(logOdds, reward);
  };
  for await (const _ of log.map(take)) showProgress(() => `${countText(tally.examples)} examples`);
  requireExamples(log.name, tally.examples);
  return {
    examples: tally.examples,
    online: tally.report(),
    circumstances: CIRCUMSTANCES,
    learnMs,
  };
}

function newRanker(flags: TrainFlags): Ranker {
  const base =
    flags.base === undefined ? undefined : readModel(flags.base, { engine: flags.engine });
  return ranker({ base: base as Ranker, names: flags.names ?? true, ...modelOptionsOf(flags) });
}

export async function train(file: string, flags: TrainFlags, saved?: Model): Promise<void> {
  const model = (saved as Ranker | undefined) ?? newRanker(flags);
  const log = openLog(file, flags, SHOWN_KEYS);
  const test = flags.test && openLog(flags.test, { ...flags, shuffle: false }, SHOWN_KEYS);
  const training = await replay(model, log, true);
  if (flags.save !== undefined) saveAtomically(flags.save, model.save());
  if (test) training.test = (await replay(model, test, false)).online;
  const skippedRows = log.skippedRows();
  const remark = skippedRows > 0 ? ` (${countText(skippedRows)} skipped)` : "";
  const fields = { skippedRows, totalExamples: model.examples };
  return reportTraining(model, training, { fields, remark }, flags);
}

function itemText(item: RankerItem): string {
  return printable(typeof item === "string" ? item : JSON.stringify(item));
}

function answerText(model: Ranker, record: LogLine, line: number, flags: PredictFlags): string {
  const [context, items] = [contextOf(record), record.items as RankerItem[]];
  if (flags.choose) {
    const choice = model.choose(context, items, (record.nonce ?? line) as string | number);
    if (flags.json) return printable(JSON.stringify({ line, ...choice }));
    return `${itemText(choice.item)}\t${choice.probability}`;
  }
  const ranked = model.rank(context, items, flags.top);
  if (flags.json) return printable(JSON.stringify({ line, ranked }));
  return ranked.map(({ item }) => itemText(item)).join("\t");
}

export async function predict(saved: Model, file: string, flags: PredictFlags): Promise<void> {
  const answer = (record: LogLine, line: number): string =>
    answerText(saved as Ranker, record, line, flags);
  for await (const lines of openLog(file, flags, ["items"]).map(answer)) {
    if (lines.length > 0) await print(lines.join("\n"));
  }
}
