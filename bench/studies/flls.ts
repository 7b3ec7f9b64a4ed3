import {
  type Classifier,
  type ClassifierOptions,
  classifier,
  type Sparse,
  sparse,
} from "kilolearn";
import { hasData, readStream } from "../lib/data.js";
import { bestOf, dimensionOf, type Row, rowsOf, trapezoid, withSpread } from "../lib/drift-data.js";
import { mean, percent, printTable, seeds, skip } from "../lib/report.js";
import { shuffled } from "../lib/shuffle.js";

// FLLS-II with a tenth of the labels, against Table 3 of its paper and against asking at random.

const PAPER = { pcmac: { rule: 0.843, random: 0.723 }, basehock: { rule: 0.948, random: 0.849 } };
const FLLS = { method: "flls", budget: "48KiB", radius: 30, featureShare: 0.5 };
const AGGRESSIVENESS = Array.from({ length: 11 }, (_, i) => 2 ** (i - 5));
const LABEL_SHARE = 0.1;
const RUNS = 20;
const TUNING_RUNS = 5;

type Examples = { x: Sparse; label: number }[];
interface Split {
  seed: number;
  train: Examples;
  test: Examples;
}

function split(rows: Row[], seed: number, mixColumns: boolean): Split {
  const dimension = dimensionOf(rows);
  const columns = [...Array(dimension).keys()];
  const moved = mixColumns ? shuffled(columns, seed) : columns;
  const order = shuffled(rows, seed).map((row) => ({
    ...row,
    ids: row.ids.map((id) => moved[id]),
  }));
  const cut = Math.floor(0.8 * rows.length);
  const [train, test] = [trapezoid(order.slice(0, cut), dimension, 1), order.slice(cut)].map(
    (part) => part.map(({ ids, values, label }) => ({ x: sparse(ids, values), label })),
  );
  return { seed, train, test };
}

function areaUnderCurve(model: Classifier, test: Examples): number {
  const [positives, negatives] = [1, -1].map((wanted) =>
    test.filter(({ label }) => label === wanted).map(({ x }) => model.probability(x)),
  );
  let wins = 0;
  for (const high of positives)
    for (const low of negatives) wins += (Math.sign(high - low) + 1) / 2;
  return wins / (positives.length * negatives.length);
}

/** How labels are picked: at random, by `labelShare`, or by the paper's rule with a fixed ρ. */
type Asking = "random" | "share" | number;

/** The rows are in random order, so every tenth is a random tenth. */
function run(options: ClassifierOptions, splits: Split[], asking: Asking) {
  const results = splits.map(({ seed, train, test }) => {
    const model = classifier({
      ...options,
      seed,
      labelShare: asking === "share" ? LABEL_SHARE : undefined,
    });
    for (const [index, { x, label }] of train.entries()) {
      const asks =
        asking === "random"
          ? index % (1 / LABEL_SHARE) === 0
          : model.shouldAsk(x, asking === "share" ? 1 : asking);
      if (asks) model.learn(x, label);
    }
    return { auc: areaUnderCurve(model, test), share: model.examples / train.length };
  });
  return { aucs: results.map(({ auc }) => auc), share: mean(results.map(({ share }) => share)) };
}

/** The ρ that asks for a tenth of the labels, by bisection. */
function fixedSmoothing(options: ClassifierOptions, splits: Split[]): number {
  let [low, high] = [-14, 0];
  for (let round = 0; round < 8; round++) {
    const middle = (low + high) / 2;
    if (run(options, splits, 2 ** middle).share < LABEL_SHARE) low = middle;
    else high = middle;
  }
  return 2 ** low;
}

/** Settings are chosen for each way of asking, on other splits than those that are reported. */
function compare(choices: ClassifierOptions[], splits: Split[]) {
  const [reported, tuning] = [splits.slice(0, RUNS), splits.slice(RUNS)];
  const [forShare, forRandom] = (["share", "random"] as const).map((asking) =>
    bestOf(choices, (options) => -mean(run(options, tuning, asking).aucs)),
  );
  const cell = ({ aucs, share }: ReturnType<typeof run>) =>
    `${withSpread(aucs, 3)} (${percent(share, 1)})`;
  return {
    "At random": cell(run(forRandom, reported, "random")),
    "Fixed ρ": cell(run(forShare, reported, fixedSmoothing(forShare, tuning))),
    "`labelShare`": cell(run(forShare, reported, "share")),
  };
}

if (hasData()) {
  const choices = AGGRESSIVENESS.map((aggressiveness) => ({ ...FLLS, aggressiveness }));
  const table = Object.entries(PAPER).flatMap(([Data, paper]) => {
    const rows = rowsOf(readStream(Data));
    const [asFiled, mixed] = [false, true].map((mixColumns) =>
      seeds(RUNS + TUNING_RUNS).map((seed) => split(rows, seed, mixColumns)),
    );
    return [
      { Data, Learner: "FLLS-II in Table 3", "At random": paper.random, "Fixed ρ": paper.rule },
      { Data, Learner: "`flls`", ...compare(choices, asFiled) },
      { Data, Learner: "`flls`, columns shuffled", ...compare(choices, mixed) },
    ];
  });
  printTable(`Held-out AUC (and labels used), over ${RUNS} splits`, table);
} else skip("FLLS", "the public data sets, in KILOLEARN_DATA");
