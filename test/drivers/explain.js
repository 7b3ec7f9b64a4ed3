import { riskFinder } from "../../src/analysis/risk-finder.js";
import { stream } from "../support/streams.js";

const rows = stream(400).map(({ ids, y }, i) => [{ tags: ids.map(String), size: i * 1.5 }, y]);

export const drivers = [
  {
    options: {},
    create: riskFinder,
    feed(model, from, to) {
      for (const [row, isOutlier] of rows.slice(from, to)) model.learn(row, isOutlier);
    },
    read: (model) => [model.top(20), model.top(20, "inliers")],
    refusals: (model) => [
      () => model.learn({ a: "b", c: Number.NaN }, true),
      () => model.learn(null, true),
      () => model.learn({ a: "b" }, "yes"),
      () => model.learn({ a: "b" }),
      () => model.top(-1),
      () => model.top(1, "both"),
    ],
  },
];
