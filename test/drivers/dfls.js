import { dfls } from "../../targets/entries/index.js";
import { badColumns, exempt, roundedProblem, rowsOf } from "../dense/drivers.js";

export const drivers = [{ loss: "logistic" }, { l1: 0.1 }, { loss: "gamma", lp: 0.1 }].map(
  (options) => {
    const { columns, targets } = roundedProblem(5, options.loss ?? "squared", 13, 3);
    return {
      exempt,
      options: { rows: 13, features: 3, columnNameBytes: 0, ...options },
      create: dfls,
      feed(model, from, to) {
        for (let i = from; i < to; i++) {
          if (i === 0) model.fit(columns.slice(0, 1), targets);
          else if (i % 40 === 0) model.removeFeatures([1, 2]);
          else if (i % 40 === 20)
            model.addFeatures(columns.slice(1), { ids: [1, 2], groupSizes: [2] });
        }
      },
      read: (model) => [model.top(), model.intercept, model.predict(rowsOf(columns)[0])],
      refusals: (model) => [
        ...badColumns(model, columns, targets),
        () => model.addFeatures([columns[0]]),
        () => model.removeFeatures([0, 1]),
        () => model.removeFeatures([0, 7]),
      ],
    };
  },
);
