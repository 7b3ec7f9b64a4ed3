import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { correlatedSource, scatteredSource } from "../../bench/lib/selection-data.js";
import { sparse } from "../../src/features/sparse.js";
import { SEEN } from "../../src/learners/sgd/layout.js";
import { Random } from "../../src/structures/random.js";
import { classifier, load, regressor } from "../../targets/entries/index.js";
import { expectSameBytes, refusal } from "../support/checks.js";
import { stream, toBatch } from "../support/streams.js";
import { plainDescent } from "./plain.js";
import { denseRows, expectWeights, idsOfTop, learnWeighted } from "./rows.js";

const SELECTORS = ["sgdt", "sfsa"];
const METHODS = [...SELECTORS, "truncated-gradient"];

test.each([
  { method: "sgdt", features: 6, maturity: 240 },
  { method: "sgdt", features: 6, maturity: 240, batchSize: 8, variant: "momentum" },
  { method: "sfsa", features: 6, maturity: 200, annealing: 5, warmUpShare: 0.25 },
  ...["plain", "nesterov", "adam"].map((variant) => ({
    ...{ method: "sfsa", features: 6, maturity: 200, annealing: 1, warmUpShare: 0.5 },
    ...{ batchSize: 4, variant },
  })),
  { method: "truncated-gradient", l1: 0.04, period: 10, threshold: 0.3 },
])("follows the paper with %o", (given) => {
  const options = { rate: 0.05, batchSize: 1, dimension: 30, ...given };
  const draw = (random) => (random.uniform() < 0.6 ? 1 : -1);
  const rows = denseRows(240, { seed: 1, draw, weighted: !options.period });
  // With these first no feature is ever in nine examples of ten, so none is centred.
  rows.fill({ dense: new Array(30).fill(0), x: sparse([], []), y: true, weight: 1 }, 0, 8);
  expectWeights(learnWeighted(classifier(options), rows).top(30), plainDescent(rows, options));
});

describe.each(METHODS)("%s with no options", (method) => {
  test("finds the coefficients of columns of any level and scale", () => {
    const random = new Random(1);
    const model = regressor({ method, names: true });
    for (let i = 0; i < 4000; i++) {
      const [a, b, c] = [random.normal(), random.normal(), random.normal()];
      const x = { time: 1.7e9 + 1e5 * a, tiny: 1e-6 * b, kelvin: 290 + c, fixed: 7 };
      model.learn(x, 5e4 + 100 * (a - 2 * b + 3 * c + 0.1 * random.normal()));
    }
    const weights = Object.fromEntries(model.top().map(({ name, weight }) => [name, weight]));
    expect(Object.keys(weights)).toEqual(["tiny", "kelvin", "time"]);
    expect(weights.time / 1e-3).toBeCloseTo(1, 1);
    expect(weights.tiny / -2e8).toBeCloseTo(1, 1);
    expect(weights.kelvin / 300).toBeCloseTo(1, 1);
  });

  test("recovers when a column turns out a million times larger than it began", () => {
    const random = new Random(2);
    const model = classifier({ method });
    let mistakes = 0;
    for (let i = 0; i < 1000; i++) {
      const x = { signal: random.normal(), noise: random.normal() * (i < 100 ? 1e-3 : 1e3) };
      if (i >= 200 && model.predict(x) !== x.signal > 0) mistakes++;
      model.learn(x, x.signal > 0);
    }
    expect(mistakes).toBeLessThan(60);
  });

  test("example weights move the probability to the weighted share", () => {
    const model = classifier({ method });
    for (let i = 0; i < 4000; i++) model.learn(["same"], i % 10 === 0, i % 10 === 0 ? 9 : 1);
    expect(Math.abs(model.probability(["same"]) - 0.5)).toBeLessThan(0.15);
  });
});

describe.each(SELECTORS)("%s", (method) => {
  test("recovers the true features of a correlated regression", () => {
    const source = correlatedSource({ dimension: 300, informative: 10, regression: true }, 1);
    const model = regressor({
      method,
      dimension: 300,
      features: 10,
      maturity: 900,
      budget: "16KiB",
    });
    for (const piece of source.pieces(1500)) model.learnBatch(piece);
    expect(idsOfTop(model, 300)).toEqual(source.trueIds);
    for (const { weight } of model.top()) expect(Math.abs(weight - 1)).toBeLessThan(0.25);
  });

  test("finds most true features with a pool a fifth the size of the input", () => {
    const source = correlatedSource({ dimension: 300, informative: 4, regression: true }, 2);
    const model = regressor({ method, features: 4, maturity: 6000, budget: 1700 });
    expect(model.store.parts.poolIds.length).toBeLessThan(66);
    for (const piece of source.pieces(6000)) model.learnBatch(piece);
    // A trial is short, so a true feature can be missed. Chance would find none.
    const found = model.top().filter(({ id }) => source.trueIds.has(id));
    expect(found.length).toBeGreaterThanOrEqual(3);
  });

  test("has at most `features` weights from maturity on, whatever the batch size", () => {
    const source = scatteredSource({ dimension: 500, informative: 20, nonZeros: 30 }, 1);
    const model = classifier({ method, features: 9, maturity: 301, batchSize: 25 });
    for (const piece of source.pieces(250)) model.learnBatch(piece);
    expect(model.top(500).length).toBeGreaterThan(9);
    for (const count of [51, 1, 200]) {
      for (const piece of source.pieces(count)) model.learnBatch(piece);
      expect(model.top(500).length).toBe(9);
    }
  });
});

test("after maturity sgdt takes in a feature that has come to matter, and sfsa does not", () => {
  const selected = SELECTORS.map((method) => {
    const random = new Random(3);
    const model = classifier({ method, features: 1, maturity: 300 });
    for (let i = 0; i < 3000; i++) {
      const values = [random.normal(), random.normal(), random.normal()];
      model.learn(sparse([0, 1, 2], values), values[i < 300 ? 0 : 2] > 0);
    }
    return model.top().map(({ id }) => id);
  });
  expect(selected).toEqual([[2], [0]]);
});

test("Huber loss is hurt less than squared loss by wild targets", () => {
  const errorOf = (loss) => {
    const random = new Random(4);
    const model = regressor({ method: "sgdt", loss });
    let error = 0;
    for (let i = 0; i < 3000; i++) {
      const x = random.normal();
      if (i >= 1000) error += Math.abs(model.predict({ x }) - x);
      model.learn({ x }, x + (random.uniform() < 0.02 ? 40 * random.normal() : 0));
    }
    return error;
  };
  expect(errorOf("huber")).toBeLessThan(0.7 * errorOf("squared"));
});

test("a loss for the other kind of task is refused", () => {
  expect(refusal(() => classifier({ method: "sgdt", loss: "huber" })).code).toBe("INVALID_OPTION");
  expect(refusal(() => regressor({ method: "sfsa", loss: "logistic" })).code).toBe(
    "INVALID_OPTION",
  );
});

test("the kernel gives the bytes of the JS path for any options, on dense and sparse inputs", () => {
  const cases = fc.record({
    method: fc.constantFrom(...SELECTORS),
    variant: fc.constantFrom("plain", "momentum", "nesterov", "adam"),
    batchSize: fc.constantFrom(1, 1, 7),
    rate: fc.constantFrom(undefined, 0.01, 1000),
    features: fc.integer({ min: 1, max: 12 }),
    maturity: fc.integer({ min: 1, max: 200 }),
    seed: fc.nat(),
  });
  fc.assert(
    fc.property(cases, fc.boolean(), fc.boolean(), (options, regression, dense) => {
      const [batch] = dense
        ? correlatedSource({ dimension: 71, informative: 4, regression }, 1).pieces(300)
        : [toBatch(stream(300, { task: regression ? "regression" : "binary" }))];
      const [onWasm, onJs] = ["wasm", "js"].map((engine) => {
        const model = (regression ? regressor : classifier)({ ...options, budget: "2KiB", engine });
        model.store.parts.state[SEEN] = options.seed % 2 ? 65500 : 0;
        model.learnBatch(batch);
        return model.save();
      });
      expectSameBytes(onWasm, onJs);
      expectSameBytes(load(onWasm).save(), onJs);
    }),
    { seed: 1, numRuns: 30 },
  );
});
