import { readdirSync } from "node:fs";
import { sparse } from "../../src/features/sparse.js";
import { BINARY, MULTICLASS, REGRESSION } from "../../src/memory/layout.js";
import { classifier, regressor } from "../../targets/entries/index.js";
import { registry } from "../../targets/registry.js";
import { stream, toBatch } from "../support/streams.js";

// A driver tells the common suite how to use one form of a method:
//   options              what it is made with, beside budget, seed and engine
//   create(options)      a new model
//   feed(model, from, to)  teaches it those steps of a fixed stream, which has at least 400
//   read(model)          every read-only call, as plain data
//   refusals(model)      calls that must be refused
//   exempt               { check: reason } for checks that cannot apply
// test/drivers/<method>.js exports `drivers` for a method with calls of its own. For any other it
// may export `variants` (more option sets, each with an optional `task`) and `exempt`, and
// `needsNoTuning` to claim the properties of ordinary-streams.test.js.
const folder = new URL("../drivers/", import.meta.url);
const described = new Map();
for (const file of readdirSync(folder))
  described.set(file, await import(new URL(file, folder).href));

const TASKS = { [BINARY]: "binary", [MULTICLASS]: "classes", [REGRESSION]: "regression" };

function sparseDriver(method, task, own, exempt) {
  const rows = stream(1500, { task });
  const { x, y } = rows[0];
  const batch = toBatch(rows.slice(0, 20));
  return {
    task,
    rows,
    exempt,
    options: { method, ...own, ...(task === "classes" && { classesMax: 3 }) },
    create: task === "regression" ? regressor : classifier,
    feed(model, from, to) {
      for (const row of rows.slice(from, to)) model.learn(row.x, row.y);
    },
    read: (model) => [
      model.top(20),
      rows
        .slice(0, 5)
        .map((row) => [
          model.predict(row.x),
          model.explain(row.x),
          ...(model.probabilities?.(row.x).values() ?? []),
        ]),
      model.predict(["never", "seen"]),
    ],
    refusals: (model) => [
      () => model.learn({ a: 1, b: Number.NaN }, y),
      () => model.learn({ a: 1, b: 1e39 }, y),
      () =>
        model.learn(sparse(Uint32Array.of(1, 2), Float32Array.of(1, Number.POSITIVE_INFINITY)), y),
      () => model.learn(null, y),
      () => model.learn(x, undefined),
      () => model.learn(x, "another"),
      () => model.learn(x, y, -1),
      () => model.learnBatch({ ...batch, labels: batch.labels.with(19, {}) }),
      () =>
        model.learnBatch({
          ...batch,
          values: batch.values.with(batch.values.length - 1, Number.NaN),
        }),
    ],
  };
}

function driversOf(method) {
  const { drivers, variants = [], exempt } = described.get(`${method.name}.js`) ?? {};
  if (method.kind === "standalone") {
    if (!drivers) throw new Error(`test/drivers/${method.name}.js must export drivers`);
    return drivers;
  }
  return [...method.tasks.map((task) => ({ task: TASKS[task] })), ...variants].map(
    ({ task = "binary", ...own }) => sparseDriver(method.name, task, own, exempt),
  );
}

/** `[title, method, driver]` for every form of every method, or of those in `METHODS`. */
export const forms = registry
  .filter(({ name }) => process.env.METHODS?.split(",").includes(name) ?? true)
  .flatMap((method) =>
    driversOf(method).map((driver) => {
      const { method: _, ...own } = driver.options;
      return [`${method.name} ${driver.task ?? ""} ${JSON.stringify(own)}`, method, driver];
    }),
  );

/** The methods of `forms` that say they need no scaling, filling in or tuning. */
export const untunedMethods = [...new Set(forms.map(([, method]) => method))].filter(
  ({ name }) => described.get(`${name}.js`)?.needsNoTuning,
);
