import { type ClassifierOptions, classifier, stability } from "kilolearn";
import { hasData } from "../lib/data.js";
import {
  batchOf,
  fromZeroToOne,
  keeping,
  type Row,
  readColumns,
  withSpread,
} from "../lib/drift-data.js";
import { mean, printTable, seeds, skip } from "../lib/report.js";
import { shuffled } from "../lib/shuffle.js";

// FIRES on spambase, against Tables 3 and 4 of its paper. After each batch the top features are
// selected, and a perceptron that sees only those is tested on the batch and then learns it.

const DIMENSION = 57;
const BATCH_SIZES = [25, 50, 75, 100];
const SHARES = [0.1, 0.15, 0.2];
const ORDERS = 5;

interface Selector {
  name: string;
  paper?: [number, number];
  options(batchSize: number): ClassifierOptions;
}

/** The paper takes one step of 0.01 on a batch's mean gradient. */
const paperRate = (batchSize: number) => ({
  method: "fires",
  rate: 0.01 / batchSize,
  unitLength: false,
});
const SELECTORS: Selector[] = [
  { name: "glm, the paper's rate", paper: [0.742, 0.901], options: paperRate },
  { name: "glm, no options", options: () => ({ method: "fires" }) },
  {
    name: "neural-net",
    paper: [0.685, 0.819],
    options: () => ({ method: "fires", variant: "neural-net" }),
  },
  {
    name: "soft-tree",
    paper: [0.66, 0.71],
    options: () => ({ method: "fires", variant: "soft-tree" }),
  },
  { name: "`packed`", options: () => ({}) },
];

/** Its last weight is the intercept. */
class Perceptron {
  private readonly weights = new Float64Array(DIMENSION + 1);

  isRight({ ids, values, label }: Row): boolean {
    const score = ids.reduce(
      (sum, id, i) => sum + this.weights[id] * values[i],
      this.weights[DIMENSION],
    );
    return score > 0 === label > 0;
  }

  learn(row: Row): void {
    if (this.isRight(row)) return;
    for (const [i, id] of row.ids.entries()) this.weights[id] += row.label * row.values[i];
    this.weights[DIMENSION] += row.label;
  }
}

function judge(batches: Row[][], rankings: number[][], count: number): [number, number] {
  const perceptron = new Perceptron();
  const tracker = stability({ dimension: DIMENSION, window: 10 });
  const stabilities = rankings.map((ranking) => tracker.observe(ranking.slice(0, count)) ?? 0);
  const accuracies = batches.map((batch, t) => {
    const selected = new Set(rankings[t].slice(0, count));
    const rows = batch.map((row) => keeping(row, (id) => selected.has(id)));
    const accuracy = rows.filter((row) => perceptron.isRight(row)).length / rows.length;
    for (const row of rows) perceptron.learn(row);
    return accuracy;
  });
  // The first batch meets an untrained perceptron, and the window is full from the tenth.
  return [mean(accuracies.slice(1)), mean(stabilities.slice(9))];
}

/** Accuracy and stability, each a mean over the paper's batch sizes and shares of features. */
function evaluate(selector: Selector, rows: Row[]): number[] {
  const results = BATCH_SIZES.flatMap((size) => {
    const model = classifier(selector.options(size));
    const batches = Array.from({ length: Math.ceil(rows.length / size) }, (_, t) =>
      rows.slice(t * size, (t + 1) * size),
    );
    const rankings = batches.map((batch) => {
      model.learnBatch(batchOf(batch));
      return model.top(DIMENSION).map(({ id }) => id);
    });
    return SHARES.map((share) => judge(batches, rankings, Math.round(share * DIMENSION)));
  });
  return [0, 1].map((which) => mean(results.map((result) => result[which])));
}

if (hasData()) {
  const rows = fromZeroToOne(readColumns("spambase.csv", "1")).map((row) =>
    keeping(row, (id) => row.values[id] !== 0),
  );
  const table = SELECTORS.map((selector) => {
    const results = seeds(ORDERS).map((seed) => evaluate(selector, shuffled(rows, seed)));
    return {
      Selector: selector.name,
      Accuracy: withSpread(
        results.map(([accuracy]) => accuracy),
        3,
      ),
      "Table 3": selector.paper?.[0].toFixed(3) ?? "",
      Stability: withSpread(
        results.map(([, stable]) => stable),
        3,
      ),
      "Table 4": selector.paper?.[1].toFixed(3) ?? "",
    };
  });
  printTable(`Features selected on spambase, over ${ORDERS} orders`, table);
} else skip("FIRES", "the public data sets, in KILOLEARN_DATA");
