import { linearProblem } from "../../bench/lib/dense-generators.js";

export const exempt = {
  "uses 97% of a budget":
    "memory follows the shape, which grows by whole channels, rows or classes",
};

export function rowsOf(columns) {
  return Array.from(columns[0], (_, i) => columns.map((column) => column[i]));
}

/** Rounded, so that no engine's last digit of `exp` or `log` reaches a snapshot. */
export function roundedProblem(seed, loss, rows, features) {
  const { columns, targets } = linearProblem(seed, loss, rows, features);
  const round = (value) => Math.round(64 * value) / 64;
  return {
    columns: columns.map((column) => Array.from(column, round)),
    targets: targets.map((target) => (loss === "gamma" ? round(target) + 1 / 64 : round(target))),
  };
}

/** Calls that give a row of four channels something it must refuse. */
export function badRows(call) {
  const rows = [[1, 2, 3], [1, 2, 3, 1e31], [1, 2, -Infinity, 4], [1, "2", 3, 4], { a: 1 }, null];
  return rows.map((row) => () => call(row));
}

/** Calls that give a model of fixed rows columns it must refuse. */
export function badColumns(model, [column], targets) {
  return [
    () => model.addFeatures([column.slice(1)]),
    () => model.addFeatures([column, column.with(3, Infinity)]),
    () => model.addFeatures({ ["x".repeat(99)]: column }),
    () => model.addFeatures([column], { ids: [-1] }),
    () => model.addFeatures(column),
    () => model.fit([column], targets.with(2, Number.NaN)),
    () => model.fit([column.with(0, "1")], targets),
    () => model.fit([], [...targets, ...targets]),
    () => model.predict([]),
  ];
}
