import {
  type Dfls,
  type DflsOptions,
  dfls,
  type Engine,
  ifkda,
  isbPls,
  load,
  rap,
  roofs,
} from "kilolearn";
import { Random } from "../../src/structures/random.js";
import {
  corruptedTargets,
  factorStream,
  linearProblem,
  normalColumns,
  range,
} from "../lib/dense-generators.js";
import { DFLS_CASES, groupsOf } from "../lib/dfls-cases.js";
import { median, printTable } from "../lib/report.js";

const REPEATS = 5;

/** The median processor time of some work, after a run to warm it. Setting up is not timed. */
function timeMs<Made>(setUp: () => Made, work: (made: Made) => unknown, repeats = REPEATS): number {
  const times = range(repeats + 1).map(() => {
    const made = setUp();
    const start = process.cpuUsage();
    work(made);
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1000;
  });
  return median(times.slice(1));
}

/** Every solver here is the same Newton's method on the same kernel; only the start differs. */
function dflsRow(name: string, rows: number, features: number): Record<string, string> {
  const { groupSize, ...own } = DFLS_CASES[name];
  const { columns, targets } = linearProblem(1, own.loss ?? "squared", rows, features);
  const [moving, staying] = [columns.slice(0, 5), columns.slice(5)];
  const fit = (model: Dfls, some: Float64Array[]) =>
    model.fit(some, targets, groupsOf(some, groupSize));
  const make = (variant?: DflsOptions["variant"]) => dfls({ rows, features, ...own, variant });
  const cells = (
    before: Float64Array[],
    after: Float64Array[],
    change: (model: Dfls) => unknown,
  ) => {
    const [ode, warm] = (["ode", "newton"] as const).map((variant) => {
      const model = make(variant);
      fit(model, before);
      return timeMs(() => load<Dfls>(model.save()), change);
    });
    const cold = timeMs(make, (model) => fit(model, after));
    return `${ode.toFixed(1)} ms: ${(ode / cold).toFixed(2)} / ${(ode / warm).toFixed(2)}`;
  };
  return {
    Model: name,
    "Rows x features": `${rows} x ${features}`,
    "Adding 5": cells(staying, columns, (model) =>
      model.addFeatures(moving, groupsOf(moving, groupSize)),
    ),
    "Removing 5": cells(columns, staying, (model) => model.removeFeatures(range(5))),
  };
}

printTable("DFLS's time, and its ratio to a cold / a warm-started refit (below 1 it wins)", [
  ...Object.keys(DFLS_CASES).map((name) => dflsRow(name, 5000, 100)),
  dflsRow("Ridge logistic", 5000, 20),
  dflsRow("Ridge logistic", 300, 200),
  dflsRow("Group Lasso", 300, 200),
]);

const columns = normalColumns(600, 1000, new Random(1));
const { targets } = corruptedTargets(
  columns,
  { features: 200, share: 0.2, noise: 0.1 },
  new Random(2),
);
const problem = linearProblem(1, "logistic", 5000, 100);
const work: Record<string, (engine: Engine) => unknown> = {
  "roofs, 200 of 600 features, 1,000 rows": (engine) =>
    roofs({ rows: 1000, features: 200, engine }).fit(columns, targets),
  "dfls logistic fit, 100 features, 5,000 rows": (engine) =>
    dfls({ rows: 5000, features: 100, loss: "logistic", engine }).fit(
      problem.columns,
      problem.targets,
    ),
};
printTable(
  "The SIMD kernel against the JS path, whole calls",
  Object.entries(work).map(([name, run]) => {
    const [js, wasm] = (["js", "wasm"] as const).map((engine) => timeMs(() => engine, run, 3));
    return {
      Call: name,
      "JS, ms": js.toFixed(0),
      "WASM, ms": wasm.toFixed(0),
      "Speed-up": (js / wasm).toFixed(2),
    };
  }),
);

const stream = factorStream(1);
const streaming = {
  "rap, exact": () => rap({ dimension: 60 }),
  "rap, diagonal": () => rap({ dimension: 60, variant: "diagonal" }),
  "isb-pls, 2 components of 20": () => isbPls({ dimension: 60, features: 20 }),
  "ifkda, 10 classes": () => ifkda({ dimension: 60, classesMax: 10 }),
};
printTable(
  "Learning one row of 60 channels, in JS",
  Object.entries(streaming).map(([name, make]) => {
    const ms = timeMs<ReturnType<typeof make>>(make, (model) => {
      for (const [t, { x, y }] of stream.entries())
        model.learn(x, model.method === "ifkda" ? t % 10 : y);
    });
    return { Method: name, µs: ((1000 * ms) / stream.length).toFixed(0) };
  }),
);
