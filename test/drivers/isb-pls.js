import { isbPls } from "../../targets/entries/index.js";
import { badRows, exempt, roundedProblem, rowsOf } from "../dense/drivers.js";

const { columns, targets } = roundedProblem(2, "squared", 400, 4);
const rows = rowsOf(columns);
const pairs = targets.map((target, i) => [target, rows[i][3] - target]);

export const drivers = [
  {
    exempt,
    options: { dimension: 4, outputs: 2, features: 2, halfLife: 50 },
    create: isbPls,
    feed(model, from, to) {
      for (let i = from; i < to; i++) {
        if (i % 100 === 99) model.learnBatch([rows[i]], [pairs[i]]);
        else model.learn(rows[i], pairs[i]);
      }
    },
    read: (model) => [model.top(4, 1), model.component(1), model.predict(rows[0])],
    refusals: (model) => [
      ...badRows((row) => model.learn(row, [1, 2])),
      ...badRows((row) => model.learnBatch([rows[0], row], pairs.slice(0, 2))),
      () => model.learn(rows[0], 1),
      () => model.learnBatch(rows.slice(0, 2), [pairs[0], [1, null]]),
      () => model.component(2),
    ],
  },
];
