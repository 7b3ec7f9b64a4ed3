import { classifier } from "kilolearn";
import { hasData, type Rows, rowOf } from "../lib/data.js";
import { innerProduct } from "../lib/dense-generators.js";
import {
  batchOf,
  bestOf,
  dimensionOf,
  ofUnitLength,
  readColumns,
  standardised,
  trapezoid,
  withSpread,
} from "../lib/drift-data.js";
import { olsfStep } from "../lib/olsf-reference.js";
import { mean, printTable, seeds, skip } from "../lib/report.js";
import { shuffled } from "../lib/shuffle.js";

// OLSF-I against Tables 5 and 3 of its paper. The paper does not say how it prepares the data;
// its authors' scripts standardise each column and then scale each row to unit length.

const SETS = [
  { name: "spambase", file: "spambase.csv", positive: "1", table5: "617", table3: "1005" },
  { name: "magic04", file: "magic04.csv", positive: "g", table5: "5858", table3: "6732" },
  { name: "german", file: "german-numer.libsvm", table5: "319", table3: "367" },
  { name: "svmguide3", file: "svmguide3.libsvm", table5: "374", table3: "359" },
];
const AGGRESSIVENESS = [1e-4, 1e-3, 0.01, 0.1, 1, 10, 100, 1e3, 1e4];
const RUNS = 20;
const TUNING_RUNS = 3;
const PAPER = { variant: "linear-slack", radius: 30 } as const;

interface Choice {
  featureShare: number;
  aggressiveness: number;
}

function ourMistakes(batch: Rows, choice: Choice): number {
  return classifier({ method: "olsf", unitLength: false, ...PAPER, ...choice }).learnBatch(batch);
}

function plainMistakes(batch: Rows, choice: Choice): number {
  let weights: number[] = [];
  let count = 0;
  batch.labels.forEach((label, row) => {
    const z = Array.from(rowOf(batch, row)[1], (value) => label * value);
    while (weights.length < z.length) weights.push(0);
    if (innerProduct(weights, z) <= 0) count++;
    weights = olsfStep(weights, z, z.length, { ...PAPER, ...choice });
  });
  return count;
}

/** C is chosen on other orders of the rows than those that are reported. */
function mistakes(orders: Rows[], featureShare: number, mistakesOf = ourMistakes): string {
  const run = (batches: Rows[], aggressiveness: number) =>
    batches.map((batch) => mistakesOf(batch, { featureShare, aggressiveness }));
  const best = bestOf(AGGRESSIVENESS, (choice) => mean(run(orders.slice(RUNS), choice)));
  return `${withSpread(run(orders.slice(0, RUNS), best), 0)} (C = ${best})`;
}

function compare({ name, file, positive, table5, table3 }: (typeof SETS)[number]) {
  const rows = ofUnitLength(standardised(readColumns(file, positive)));
  const [fromAll, fromHalf, fromTenth] = [10, 5, 1].map((firstTenths) =>
    seeds(RUNS + TUNING_RUNS).map((seed) =>
      batchOf(trapezoid(shuffled(rows, seed), dimensionOf(rows), firstTenths)),
    ),
  );
  return {
    Data: name,
    "Table 5": table5,
    "From half, B = 0.1": mistakes(fromHalf, 0.1),
    "The same, plain algorithm": mistakes(fromHalf, 0.1, plainMistakes),
    "All at once, B = 0.1": mistakes(fromAll, 0.1),
    "From half, B = 0.5": mistakes(fromHalf, 0.5),
    "Table 3": table3,
    "From a tenth, B = 0.5": mistakes(fromTenth, 0.5),
  };
}

if (hasData()) printTable(`Mistakes of OLSF-I, over ${RUNS} orders`, SETS.map(compare));
else skip("OLSF", "the public data sets, in KILOLEARN_DATA");
