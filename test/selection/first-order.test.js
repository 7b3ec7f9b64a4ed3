import { expect, test } from "vitest";
import { sparse } from "../../src/features/sparse.js";
import * as fofs from "../../targets/entries/fofs.js";
import * as pet from "../../targets/entries/pet.js";
import { plainFirstOrder } from "./plain.js";
import { denseRows, expectWeights, learnWeighted } from "./rows.js";

test.each([
  { method: "pet", features: 8, rate: 0.2 },
  { method: "fofs", features: 8, rate: 0.2, l2: 0.01 },
  // The ball is small enough to bind at most steps, so that the lazy scale is folded in often.
  { method: "fofs", features: 12, rate: 0.3, l2: 1 },
])("follows the paper with %o", (options) => {
  for (const seed of [1, 2, 3]) {
    const rows = denseRows(400, { seed });
    const model = { pet, fofs }[options.method].classifier({ ...options, intercept: false });
    expectWeights(learnWeighted(model, rows).top(30), plainFirstOrder(rows, options));
  }
});

test("a feature that an update cancels does not come back with that update as its weight", () => {
  const model = pet.classifier({ features: 1, rate: 1, intercept: false });
  model.learn(sparse([9], [1]), true);
  model.learn(sparse([2, 9], [0.5, 1]), false);
  expect(model.top()).toEqual([{ id: 2, weight: -0.5 }]);
});
