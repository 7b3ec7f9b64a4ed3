import { describe, expect, test } from "vitest";
import { innerProduct, linearProblem, range } from "../../bench/lib/dense-generators.js";
import { refit } from "../../bench/lib/dense-references.js";
import { DFLS_CASES, gapTo, groupsOf } from "../../bench/lib/dfls-cases.js";
import { dfls, fourierFeatures, polynomialFeatures } from "../../targets/entries/index.js";
import { refusal } from "../support/checks.js";

const SHAPE = { rows: 120, features: 15 };
const CASES = {
  ...DFLS_CASES,
  Lasso: { l1: 0.05 },
  "Group Lasso, logistic": { loss: "logistic", l1: 0.03, groupSize: 5 },
  "No penalty": { l2: 0 },
};

describe.each(Object.entries(CASES))("%s", (_name, { groupSize, ...options }) => {
  test("ends within 1e-5 of a refit, adding and removing", () => {
    const { columns, targets } = linearProblem(1, options.loss ?? "squared", 120, 15);
    const optima = new Map();
    const gap = (model, some) => {
      // Below a power of 1 there are many minima, so the refit checks the one that was reached.
      const start = options.power < 1 ? model.features.map(({ weight }) => weight) : undefined;
      if (start || !optima.has(some.length)) {
        optima.set(some.length, refit(some, targets, { ...options, groupSize, start }));
      }
      return gapTo(model, optima.get(some.length));
    };
    for (const variant of ["ode", "newton"]) {
      const model = dfls({ ...SHAPE, ...options, variant });
      const [first, added] = [columns.slice(0, 10), columns.slice(10)];
      model.fit(first, targets, groupsOf(first, groupSize));
      expect(model.addFeatures(added, groupsOf(added, groupSize))).toEqual(range(5, 10));
      expect(gap(model, columns)).toBeLessThan(1e-5);
      model.removeFeatures(range(5));
      expect(gap(model, columns.slice(5))).toBeLessThan(1e-5);
      expect(model.converged).toBe(true);
    }
  });
});

test.each(["Ridge logistic", "Group Lasso", "lp, p = 4"])(
  "%s: the ODE is the path's slope",
  (name) => {
    const { groupSize, ...options } = DFLS_CASES[name];
    const { columns, targets } = linearProblem(2, options.loss ?? "squared", 120, 15);
    const model = dfls({ ...SHAPE, ...options });
    model.fit(columns, targets, groupsOf(columns, groupSize));
    const { objective } = model.learner;
    const { weights } = model.table;
    objective.penalty.moving.fill(1, 11);
    objective.resume();
    objective.formGram();
    objective.model.tangent(weights, 16);
    const [tangent, before] = [[...objective.model.point], [...weights]];
    objective.penalty.theta = Math.exp(1e-4);
    objective.settle(1e-22);
    expect(Math.hypot(...tangent)).toBeGreaterThan(0.01);
    expect(tangent).toEqual(
      before.map((weight, j) => expect.closeTo((weights[j] - weight) / 1e-4, 3)),
    );
  },
);

test("a group leaves the active set when a better one arrives, and returns when that goes", () => {
  const { columns } = linearProblem(3, "squared", 120, 4);
  const [a, b, c, d] = columns;
  const blurred = (column, noise) => column.map((value, i) => value + 0.5 * noise[i]);
  const model = dfls({ ...SHAPE, l1: 0.2, l2: 0 });
  const pair = { groupSizes: [2] };
  model.fit(
    { x: blurred(a, c), y: blurred(b, d) },
    a.map((value, i) => value - b[i]),
    pair,
  );
  const names = () =>
    model
      .top()
      .map(({ name }) => name)
      .sort();
  expect(names()).toEqual(["x", "y"]);
  model.addFeatures({ a, b }, pair);
  expect(names()).toEqual(["a", "b"]);
  expect(refusal(() => model.removeFeatures(["a"])).message).toMatch(/one group/);
  model.removeFeatures(["a", "b"]);
  expect(names()).toEqual(["x", "y"]);
});

test("refuses targets that its loss cannot fit, and features beyond its shape", () => {
  const cases = { logistic: [1, 1, 1], poisson: [1, -1, 2], gamma: [1, 0, 2] };
  for (const [loss, targets] of Object.entries(cases)) {
    expect(refusal(() => dfls({ loss }).fit([[1, 2, 3]], targets)).code).toBe("INVALID_LABEL");
  }
  expect(
    refusal(() =>
      dfls({ features: 1 }).fit(
        [
          [1, 2],
          [3, 4],
        ],
        [1, 2],
      ),
    ).code,
  ).toBe("LIMIT_EXCEEDED");
  expect(refusal(() => dfls().addFeatures([[1, 2]])).message).toMatch(/fit\(\) first/);
});

describe("expansions", () => {
  const rows = range(120).map((i) => [Math.sin(i), Math.cos(1.7 * i)]);
  const columnsOf = (features) => features.map((feature) => rows.map(feature));

  test("raising a polynomial's degree fits a cubic", () => {
    const features = polynomialFeatures(2, 3);
    expect(features.map((feature) => feature([2, 3]))).toEqual([2, 3, 4, 6, 9, 8, 12, 18, 27]);
    const model = dfls({ ...SHAPE, l2: 1e-9 });
    model.fit(
      columnsOf(features.slice(0, 2)),
      rows.map(([x, y]) => 1 + x * y * y),
    );
    model.addFeatures(columnsOf(features.slice(2)));
    expect(model.predict(features.map((feature) => feature([0.5, 0.4])))).toBeCloseTo(1.08, 5);
  });

  test("Fourier features approximate the kernel, and more of them fit better", () => {
    const many = fourierFeatures(2, 4000, { bandwidth: 2 });
    const [a, b] = [
      [0, 1],
      [1, 1.5],
    ].map((row) => many.map((feature) => feature(row)));
    expect(innerProduct(a, b) / 4000).toBeCloseTo(Math.exp(-1.25 / 2), 1);
    const features = fourierFeatures(2, 15, { bandwidth: 2 });
    expect(features.map((feature) => feature([0, 1]))).toEqual(a.slice(0, 15));
    const targets = rows.map(([x, y]) => Math.sin(2 * x) * y);
    const model = dfls({ ...SHAPE, l2: 1e-6 });
    const error = () =>
      Math.hypot(...rows.map((row, i) => model.predict(features.map((f) => f(row))) - targets[i]));
    model.fit(columnsOf(features.slice(0, 3)), targets);
    const coarse = error();
    model.addFeatures(columnsOf(features.slice(3)));
    expect(error()).toBeLessThan(coarse / 4);
  });
});
