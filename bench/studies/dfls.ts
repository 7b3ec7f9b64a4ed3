import { dfls, splineFeatures } from "kilolearn";
import { Random } from "../../src/structures/random.js";
import { linearProblem, range } from "../lib/dense-generators.js";
import { refit } from "../lib/dense-references.js";
import { DFLS_CASES, gapTo, groupsOf } from "../lib/dfls-cases.js";
import { mean, printTable, seeds } from "../lib/report.js";

// The refit starts from zero, on the unrounded columns, with a solver that shares no code with DFLS.

const RUNS = 5;
const SHAPE = { rows: 300, features: 20 };

function summary(gaps: number[]): string {
  const close = gaps.filter((gap) => gap <= 1e-5).length;
  return `${Math.max(...gaps).toExponential(1)} (${close} of ${gaps.length})`;
}

function study(name: string, fromDfls: boolean): Record<string, string> {
  const { groupSize, ...options } = DFLS_CASES[name];
  const runs = seeds(RUNS).map((seed) => {
    const problem = linearProblem(seed, options.loss ?? "squared", SHAPE.rows, SHAPE.features);
    const [columns, targets] = [problem.columns.reverse(), problem.targets];
    const model = dfls({ ...SHAPE, ...options });
    const gap = (): number => {
      const start = fromDfls ? model.features.map(({ weight }) => weight) : undefined;
      return gapTo(model, refit(columns, targets, { ...options, groupSize, start }));
    };
    const [first, added] = [columns.slice(0, 15), columns.slice(15)];
    model.fit(first, targets, groupsOf(first, groupSize));
    model.addFeatures(added, groupsOf(added, groupSize));
    const adding = gap();
    model.removeFeatures(range(5, 5));
    columns.splice(5, 5);
    return [adding, gap()];
  });
  const [adding, removing] = [0, 1].map((k) => summary(runs.map((run) => run[k])));
  return {
    Model: fromDfls ? `${name}, refit from DFLS's weights` : name,
    Adding: adding,
    Removing: removing,
  };
}

printTable(
  "Largest distance from a refit, and runs within 1e-5: 15 features, 5 added, 5 others removed",
  [...Object.keys(DFLS_CASES).map((name) => study(name, false)), study("lp, p = 0.5", true)],
);

/** One model takes each level of cubic splines in turn, for a wave that quickens, under noise of 0.1. */
function refineSplines(): Record<string, string | number>[] {
  const curve = ([x]: number[]): number => Math.sin(20 * x * x);
  const random = new Random(1);
  const [rows, tests] = [SHAPE.rows, 1000].map((count) =>
    range(count).map(() => [random.uniform()]),
  );
  const targets = rows.map((row) => curve(row) + 0.1 * random.normal());
  const options = { l2: 1e-4 };
  const model = dfls({ rows: SHAPE.rows, features: 34, ...options });
  model.fit([], targets);
  return range(6).map((levels) => {
    const features = splineFeatures([[0, 1]], levels);
    const columns = features.map((feature) => Float64Array.from(rows, feature));
    model.addFeatures(columns.slice(model.features.length));
    const errors = tests.map(
      (row) => model.predict(features.map((each) => each(row))) - curve(row),
    );
    return {
      Levels: levels,
      Features: features.length,
      "RMSE from the curve": Math.sqrt(mean(errors.map((error) => error * error))).toFixed(3),
      "Distance from a refit": gapTo(model, refit(columns, targets, options)).toExponential(1),
    };
  });
}

printTable("Adding levels of spline features", refineSplines());
