import { type Roofs, roofs } from "kilolearn";
import { Random } from "../../src/structures/random.js";
import {
  type CorruptedTargets,
  corruptedTargets,
  fScore,
  innerProduct,
  normalColumns,
  range,
} from "../lib/dense-generators.js";
import { mean, printTable, seeds } from "../lib/report.js";

// The paper's section 5.1 at p = 2,000 with batches of 100. It does not give its noise; this is 0.1.

const RUNS = 5;
const COLUMNS = 2000;
const PAPER = { 0.1: 0.991, 0.2: 0.986, 0.3: 0.974, 0.4: 0.933 };

interface Case {
  rows?: number;
  features?: number;
  share: number;
  passes?: number;
  trueFirst?: boolean;
}

function judge(model: Roofs, truth: CorruptedTargets): number[] {
  const corrupted = new Set(model.corruptedRows);
  const errors = [...truth.weights];
  for (const { id, weight } of model.features) errors[id] -= weight;
  return [
    model.corruptedShare,
    fScore(
      range(model.examples).filter((row) => !corrupted.has(row)),
      truth.cleanRows,
    ),
    fScore(
      model.features.map(({ id }) => id),
      truth.support,
    ),
    Math.hypot(...errors),
  ];
}

const designs = seeds(RUNS).map((seed) => normalColumns(COLUMNS, 2000, new Random(seed)));

function problem(seed: number, { rows = 1000, features = 400, share }: Case) {
  const columns = designs[seed - 1].map((column) => column.subarray(0, rows));
  const random = new Random(100 + seed);
  return { columns, truth: corruptedTargets(columns, { features, share, noise: 0.1 }, random) };
}

function measure(each: Case): Record<string, string> {
  const runs = seeds(RUNS).map((seed) => {
    const { columns, truth } = problem(seed, each);
    const { targets, support } = truth;
    const model = roofs({ rows: targets.length, features: support.length, batchSize: 100 });
    const ids = [...new Set([...(each.trueFirst ? support : []), ...range(COLUMNS)])];
    model.fit([], targets);
    for (let pass = each.passes ?? 1; pass > 0; pass--) {
      model.addFeatures(
        ids.map((id) => columns[id]),
        { ids },
      );
    }
    return judge(model, truth);
  });
  const names = ["Share found", "F1, clean rows", "F1, features", "Weights' error"];
  return Object.fromEntries(
    names.map((name, k) => [name, mean(runs.map((run) => run[k])).toFixed(3)]),
  );
}

/**
 * A yardstick that RoOFS cannot be: Bayes-optimal message passing (AMP), which holds every column
 * at once and is told the clean rows and the weights' distribution.
 */
function oracleScore(seed: number): number {
  const { columns, truth } = problem(seed, { share: 0.3 });
  const rows = truth.cleanRows.length;
  const clean = columns.map((column) => Float64Array.from(truth.cleanRows, (row) => column[row]));
  const [prior, spread] = [0.2, 1 / 400];
  const weights = columns.map(() => 0);
  let evidence = weights;
  let residual = new Float64Array(rows);
  for (let step = 0, echo = 0; step < 40; step++) {
    residual = residual.map((last, i) => truth.targets[truth.cleanRows[i]] + echo * last);
    clean.forEach((column, j) => {
      for (let i = 0; i < rows; i++) residual[i] -= weights[j] * column[i];
    });
    const noise = innerProduct(residual, residual) / rows ** 2;
    const gain = spread / (spread + noise);
    evidence = clean.map((column, j) => weights[j] + innerProduct(column, residual) / rows);
    echo = 0;
    evidence.forEach((z, j) => {
      const against = Math.exp((-gain * z * z) / (2 * noise)) / Math.sqrt(1 - gain);
      const chance = prior / (prior + (1 - prior) * against);
      weights[j] = chance * gain * z;
      echo += (chance * gain * (1 + ((1 - chance) * gain * z * z) / noise)) / rows;
    });
  }
  const order = range(COLUMNS).sort((a, b) => Math.abs(evidence[b]) - Math.abs(evidence[a]));
  return fScore(order.slice(0, 400), truth.support);
}

printTable(
  `n = 1,000 and 400 true features, one pass, ${RUNS} runs`,
  Object.entries(PAPER).map(([share, paper]) => ({
    Corrupted: share,
    ...measure({ share: Number(share) }),
    "The paper's F1, clean rows": paper,
  })),
);

const share = 0.3;
printTable("What feature selection depends on, at 30% corruption", [
  { Case: "Three passes", ...measure({ share, passes: 3 }) },
  { Case: "The true features arrive first", ...measure({ share, trueFirst: true }) },
  { Case: "n = 2,000, three passes", ...measure({ share, rows: 2000, passes: 3 }) },
  { Case: "20 true features, two passes", ...measure({ share, features: 20, passes: 2 }) },
  { Case: "Oracle", "F1, features": mean(seeds(RUNS).map(oracleScore)).toFixed(3) },
]);
