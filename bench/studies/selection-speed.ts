import { type ClassifierOptions, classifier, type Engine } from "kilolearn";
import { printTable } from "../lib/report.js";
import { correlatedSource, SOFS_SHAPES, type Source, sofsSource } from "../lib/selection-data.js";

// The kernels against the JS path, in processor time after as many examples of warm-up.

const dense = (): Source =>
  correlatedSource({ dimension: 2000, informative: 100, regression: false }, 1);
const x1 = (): Source => sofsSource(SOFS_SHAPES.X1, 1);
const POOL = { method: "sgdt", dimension: 2000, budget: "128KiB" };
const CASES: [string, ClassifierOptions, () => Source, number][] = [
  ["sofs, sketched, X1", { method: "sofs", features: 100 }, x1, 8000],
  ["sofs, exact, X1", { method: "sofs", features: 100, dimension: 1e4, budget: "64KiB" }, x1, 8000],
  ["sgdt, 2,000 columns", POOL, dense, 1000],
  ["sgdt, Adam in batches of 25", { ...POOL, variant: "adam", batchSize: 25 }, dense, 1000],
];

function nanosecondsEach(options: ClassifierOptions, source: Source, examples: number): number {
  const model = classifier(options);
  for (const piece of source.pieces(examples)) model.learnBatch(piece);
  let microseconds = 0;
  let nonZeros = 0;
  for (const piece of source.pieces(examples)) {
    const before = process.cpuUsage();
    model.learnBatch(piece);
    microseconds += process.cpuUsage(before).user;
    nonZeros += piece.offsets[piece.labels.length];
  }
  return (1000 * microseconds) / nonZeros;
}

printTable(
  "Nanoseconds for each non-zero",
  CASES.map(([name, options, source, examples]) => {
    const [wasm, js] = (["wasm", "js"] as Engine[]).map((engine) =>
      nanosecondsEach({ ...options, engine }, source(), examples),
    );
    return {
      Case: name,
      WASM: wasm.toFixed(1),
      JS: js.toFixed(1),
      Gain: `${(js / wasm).toFixed(1)}x`,
    };
  }),
);
