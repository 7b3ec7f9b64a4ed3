import { describe, expect, test } from "vitest";
import { inverseMillsRatio } from "../../src/learners/fires/probit.js";
import { Random } from "../../src/structures/random.js";
import { classifier, load, sparse } from "../../targets/entries/index.js";
import { learnAll, onlineError, stream } from "../support/streams.js";
import { dense, dot } from "./plain.js";

const density = (z) => Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
const sigmoid = (z) => 1 / (1 + Math.exp(-z));

/** By Simpson's rule. */
function distribution(z) {
  const [steps, from] = [4000, Math.min(z, 0) - 8];
  const width = (z - from) / steps;
  let sum = density(from) + density(z);
  for (let i = 1; i < steps; i++) sum += (i % 2 ? 4 : 2) * density(from + i * width);
  return (sum * width) / 3;
}

test("the inverse Mills ratio is right far into both tails", () => {
  for (let z = -12; z <= 12; z += 0.25) {
    expect(inverseMillsRatio(z) / (density(z) / distribution(z)), `at ${z}`).toBeCloseTo(1, 7);
  }
  expect(inverseMillsRatio(-1e40)).toBe(1e40);
  expect(inverseMillsRatio(1e40)).toBeLessThan(1e-300);
});

test("the GLM follows the paper's gradients, and ranks by its feature weights", () => {
  const [dimension, rate, penalty] = [30, 0.05, 0.3];
  const model = classifier({
    method: "fires",
    rate,
    uncertaintyPenalty: penalty,
    unitLength: false,
  });
  let means = new Array(dimension).fill(0);
  let deviations = new Array(dimension).fill(1);
  for (const [t, row] of stream(300, { features: dimension }).entries()) {
    const [x, y, weight] = [dense(row, dimension), row.y ? 1 : -1, 1 + (t % 3)];
    const rho = Math.hypot(1, ...x.map((value, j) => value * deviations[j]));
    const sum = dot(means, x);
    expect(Math.abs(model.probability(row.x) - distribution(sum / rho))).toBeLessThan(0.01);
    const step = (weight * rate * density(sum / rho)) / distribution((y * sum) / rho);
    means = means.map((mean, j) => mean + (step * y * x[j]) / rho);
    deviations = deviations.map((s, j) => s - (step * y * x[j] ** 2 * s * sum) / rho ** 3);
    model.learn(row.x, row.y, weight);
  }
  const expected = means
    .map((mean, id) => ({ id, mean, omega: mean ** 2 - penalty * deviations[id] ** 2 }))
    .filter(({ omega }) => omega > -penalty)
    .sort((a, b) => b.omega - a.omega);
  expect(model.top(dimension)).toEqual(
    expected.map(({ id, mean, omega }) => ({
      id,
      weight: expect.closeTo(Math.sign(mean) * Math.sqrt(omega + penalty), 4),
    })),
  );
});

test("the GLM's contributions add up to its score", () => {
  const rows = stream(300);
  const model = learnAll(classifier({ method: "fires" }), rows);
  const total = model.explain(rows[0].x).reduce((sum, share) => sum + share.contribution, 0);
  expect(sigmoid(total)).toBeCloseTo(model.probability(rows[0].x), 9);
});

// The paper's estimate: every parameter is drawn, by `noise()`. `sums` are the first layer's.
const PLAIN = [
  {
    options: { variant: "neural-net", hiddenUnits: 2, hiddenLayers: 2 },
    logOdds(sums, upper, noise) {
      const link = (at) => (upper[5 + at] + upper[11 + at] * noise()) / Math.SQRT2;
      const node = (at, inputs) => upper[at] + dot([link(2 * at - 4), link(2 * at - 3)], inputs);
      const first = sums.map((sum, unit) => Math.tanh(sum + upper[unit]));
      return node(4, [Math.tanh(node(2, first)), Math.tanh(node(3, first))]);
    },
  },
  {
    options: { variant: "soft-tree", treeDepth: 2 },
    logOdds(sums, leaves) {
      const [root, left, right] = sums.map(sigmoid);
      const paths = [(1 - root) * (1 - left), (1 - root) * left, root * (1 - right), root * right];
      return dot(paths, leaves);
    },
  },
];

describe.each(PLAIN)("$options.variant", ({ options, logOdds }) => {
  const NAMES = ["means", "deviations", "upperParameters"];
  const stateOf = ({ store }) => NAMES.map((name) => [...store.parts[name]]);
  const x = [1.5, -0.75];

  function likelihood([means, deviations, upper], noise) {
    const units = means.length / x.length;
    const sums = means.slice(0, units).map((_, unit) =>
      dot(
        x.map((_, j) => means[j * units + unit] + deviations[j * units + unit] * noise()),
        x,
      ),
    );
    return sigmoid(logOdds(sums, upper, noise));
  }

  function started() {
    const model = classifier({
      method: "fires",
      ...options,
      features: 2,
      samples: 64,
      rate: 0.5,
      unitLength: false,
    });
    for (let i = 0; i < 3; i++) model.learn(sparse([0, 1], [1, -0.3 * i]), false);
    return model;
  }

  test("climbs the marginal likelihood that drawing every parameter gives", () => {
    const random = new Random(1);
    const draws = Array.from({ length: 50000 }, () => random.normal());
    const logMarginal = (state) => {
      let [at, sum] = [0, 0];
      for (let i = 0; i < 5000; i++) sum += likelihood(state, () => draws[at++]);
      return Math.log(sum);
    };
    const model = started();
    const [before, weight, rounds] = [stateOf(model), 1e-3, 100];
    for (let round = 0; round < rounds; round++) model.learn(sparse([0, 1], x), true, weight);
    const level = logMarginal(before);
    stateOf(model).forEach((after, which) => {
      const rate = 0.5 * weight * rounds * (NAMES[which] === "upperParameters" ? 0.03 : 1);
      after.forEach((value, i) => {
        const nudged = before.with(which, before[which].with(i, before[which][i] + 1e-6));
        const slope = (logMarginal(nudged) - level) / 1e-6;
        const error = Math.abs((value - before[which][i]) / rate - slope);
        expect(error, `${NAMES[which]}[${i}]`).toBeLessThan(0.02 + 0.06 * Math.abs(slope));
      });
    });
  });

  test("predicts with its mean parameters, and explains by their slopes", () => {
    const model = started();
    expect(model.probability(sparse([0, 1], x))).toBeCloseTo(
      likelihood(stateOf(model), () => 0),
      9,
    );
    const score = (first) => -Math.log(1 / model.probability(sparse([0, 1], [first, x[1]])) - 1);
    const { contribution } = model.explain(sparse([0, 1], x)).find(({ id }) => id === 0);
    expect(contribution).toBeCloseTo((x[0] * (score(x[0] + 1e-3) - score(x[0] - 1e-3))) / 2e-3, 3);
  });

  test("gives a top feature the sign of its effect, even when the upper parameters turn round", () => {
    const model = learnAll(classifier({ method: "fires", ...options }), stream(300));
    const [{ id, weight }] = model.top(1);
    const effect = () => Math.sign(model.probability(sparse([id])) - model.probability([]));
    expect(effect()).toBe(Math.sign(weight));
    const upper = model.store.parts.upperParameters;
    for (const at of options.hiddenUnits ? [9, 10] : upper.keys()) upper[at] *= -1;
    expect([effect(), model.top(1)[0].weight]).toEqual([-Math.sign(weight), -weight]);
  });

  test("finds two features that matter only together, which the GLM cannot use", () => {
    const random = new Random(4);
    const rows = Array.from({ length: 4000 }, () => {
      const values = Array.from({ length: 8 }, () => 2 * random.below(2) - 1);
      return { x: sparse([...values.keys()], values), y: values[2] === values[5] };
    });
    const [model, glm] = [options.variant, "glm"].map((variant) =>
      learnAll(classifier({ method: "fires", variant }), rows.slice(0, 3700)),
    );
    expect(
      model
        .top(2)
        .map(({ id }) => id)
        .sort(),
    ).toEqual([2, 5]);
    expect(onlineError(model, rows.slice(3700))).toBeLessThan(0.05);
    expect(onlineError(glm, rows.slice(3700))).toBeGreaterThan(0.4);
  });
});

test.each(["glm", "neural-net", "soft-tree"])(
  "%s fits 512 bytes, and corrects a base",
  (variant) => {
    expect(
      load(classifier({ method: "fires", variant, budget: 512, hiddenUnits: 2 }).save()).examples,
    ).toBe(0);
    const rows = stream(1500, { features: 30 });
    const base = learnAll(classifier(), rows.slice(0, 100));
    const flipped = rows.map(({ x, y }) => ({ x, y: !y }));
    const personal = learnAll(
      classifier({ method: "fires", variant, base }),
      flipped.slice(0, 1200),
    );
    expect(onlineError(personal, flipped.slice(1200))).toBeLessThan(0.2);
  },
);
