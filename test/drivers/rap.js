import { rap } from "../../targets/entries/index.js";
import { badRows, exempt, roundedProblem, rowsOf } from "../dense/drivers.js";

export const drivers = [
  { halfLife: 40 },
  { loss: "logistic", variant: "diagonal", columns: ["w", "x", "y", "z"] },
].map((options) => {
  const { columns, targets } = roundedProblem(1, options.loss ?? "squared", 400, 4);
  const rows = rowsOf(columns);
  return {
    exempt,
    options: { dimension: 4, ...options },
    create: rap,
    feed(model, from, to) {
      for (let i = from; i < to; i++) model.learn(rows[i], targets[i]);
    },
    read: (model) => [model.top(), model.penalty, model.intercept, model.predict(rows[0])],
    refusals: (model) => [
      ...badRows((row) => model.learn(row, 1)),
      ...badRows((row) => model.predict(row)),
      () => model.learn(rows[0], Number.NaN),
    ],
  };
});
