import { roofs } from "../../targets/entries/index.js";
import { badColumns, exempt, roundedProblem, rowsOf } from "../dense/drivers.js";

const problem = roundedProblem(4, "squared", 15, 6);
const { columns } = problem;
const targets = problem.targets.with(4, 90);

export const drivers = [
  {
    exempt,
    options: { rows: 15, features: 3, batchSize: 1, columnNameBytes: 2 },
    create: roofs,
    feed(model, from, to) {
      for (let i = from; i < to; i++) {
        const id = (i / 5) % 6;
        if (i === 0) model.fit(columns.slice(0, 2), targets);
        else if (i % 5 === 0) model.addFeatures({ [`c${id}`]: columns[id] }, { ids: [id] });
      }
    },
    read: (model) => [model.top(), model.corruptedRows, model.predict(rowsOf(columns)[0])],
    refusals: (model) => badColumns(model, columns, targets),
  },
];
