import { ifkda } from "../../targets/entries/index.js";
import { badRows, exempt, roundedProblem, rowsOf } from "../dense/drivers.js";

const rows = rowsOf(roundedProblem(3, "squared", 400, 4).columns).map((row, i) =>
  row.with(i % 2, row[i % 2] + 5),
);

export const drivers = [
  {
    exempt,
    options: { dimension: 4, classesMax: 3 },
    create: ifkda,
    feed(model, from, to) {
      for (let i = from; i < to; i++) {
        if (i > 100 && i % 9 === 0) model.observe(rows[i].with(3, i % 27 ? 0 : 40));
        else model.learn(rows[i], i % 2 ? "odd" : "even");
      }
    },
    read: (model) => [model.classes, model.project(rows[0]), model.detectChunk(rows.slice(0, 3))],
    refusals: (model) => [
      ...badRows((row) => model.learnChunk([rows[0], row], "odd")),
      ...badRows((row) => model.observe(row)),
      () => model.learn(rows[0], "a fourth"),
      () => model.learn(rows[0], null),
      () => model.detectChunk([]),
    ],
  },
];
