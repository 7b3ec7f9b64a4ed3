import { expect, test } from "vitest";
import { innerProduct, range, regimeStream } from "../../bench/lib/dense-generators.js";
import { lassoViolation, solveDense } from "../../bench/lib/dense-references.js";
import { mean, seeds } from "../../bench/lib/report.js";
import { rap } from "../../targets/entries/index.js";
import { refusal } from "../support/checks.js";
import { roundedProblem, rowsOf } from "./drivers.js";

const halfLife = Math.log(0.5) / Math.log(0.95);

test.each(["exact", "diagonal"])(
  "%s meets the Lasso's conditions from the fifth row on",
  (variant) => {
    const model = rap({ halfLife, variant });
    const stream = regimeStream(1, false).slice(0, 130);
    stream.forEach(({ x, y }, t) => {
      model.learn(x, y);
      if (t < 4) expect(model.top()).toEqual([]);
      else expect(lassoViolation(model, stream.slice(0, t + 1), 0.95)).toBeLessThan(1e-7);
    });
  },
);

test("the exact gradient is the score's derivative in the penalty", () => {
  const stream = regimeStream(2, false).slice(0, 61);
  const { x } = stream.pop();
  const [model, nudged] = [0.1, 0.1001].map((l1) => {
    const fixed = rap({ halfLife, rate: 0, l1 });
    for (const step of stream) fixed.learn(step.x, step.y);
    return fixed;
  });
  const slope = (nudged.predict(x) - model.predict(x)) / 0.0001;
  const { lasso, moments } = model.learner;
  lasso.standardise(20);
  const centred = Float64Array.from(x, (value, j) => value - moments.means[j]);
  expect(lasso.scoreSlope(centred, 20, true)).toBeCloseTo(slope, 3);
});

test("the penalty rises in a sparse regime", () => {
  const penalties = seeds(4).map((seed) => {
    const model = rap({ halfLife });
    return regimeStream(seed, false, [0.8, 0.2]).map(({ x, y }) => {
      model.learn(x, y);
      return model.penalty;
    });
  });
  const around = (from) => mean(penalties.flatMap((run) => run.slice(from, from + 40)));
  expect(around(160)).toBeGreaterThan(1.5 * around(60));
});

test("with no penalty and no forgetting it is least squares", () => {
  const { columns, targets } = roundedProblem(1, "squared", 50, 5);
  const model = rap({ rate: 0, halfLife: 0 });
  for (const [i, row] of rowsOf(columns).entries()) model.learn(row, targets[i]);
  const gram = [targets.map(() => 1), ...columns];
  const expected = solveDense(
    gram.map((a) => gram.map((b) => innerProduct(a, b))),
    gram.map((a) => innerProduct(a, targets)),
  );
  for (const [j, value] of [model.intercept, ...model.weights].entries()) {
    expect(value).toBeCloseTo(expected[j], 7);
  }
});

test("the logistic form comes near the true probabilities, by name", () => {
  const { columns } = roundedProblem(2, "squared", 4000, 3);
  const model = rap({ loss: "logistic", columns: ["__proto__", "b", "c"], halfLife: 0 });
  for (const i of range(4000)) {
    const chance = 1 / (1 + Math.exp(-1 - 2 * columns[0][i]));
    model.learn([columns[0][i], columns[1][i], columns[2][i]], (i * 0.618034) % 1 < chance);
  }
  expect(model.top(1)[0].name).toBe("__proto__");
  expect(model.probability({ ["__proto__"]: 0, b: 0, c: 0 })).toBeCloseTo(0.73, 1);
  expect(model.predict({ ["__proto__"]: -2 })).toBe(0);
  expect(refusal(() => model.predict({ typo: 1 })).code).toBe("INVALID_EXAMPLE");
});

test("it follows a change after 1e9 examples", () => {
  const model = rap({ halfLife: 20 });
  for (const i of range(400)) {
    if (i === 100) model.store.examples[0] = 1e9;
    model.learn([Math.sin(i), Math.cos(3 * i)], i < 100 ? Math.sin(i) : 2 * Math.cos(3 * i));
  }
  expect(model.weights[1]).toBeCloseTo(2, 1);
});
