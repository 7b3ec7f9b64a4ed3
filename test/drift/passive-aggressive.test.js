import { describe, expect, test } from "vitest";
import { olsfStep } from "../../bench/lib/olsf-reference.js";
import { Random } from "../../src/structures/random.js";
import { classifier, load, sparse } from "../../targets/entries/index.js";
import { learnAll, onlineError, stream } from "../support/streams.js";
import { dense, dot, l1Norm, regularizedStep } from "./plain.js";

const DIMENSION = 24;

/** With values that never tie, and ids that arrive over time. */
function rowsFor(count, task) {
  const random = new Random(3);
  return stream(count, { task, features: DIMENSION, nonZeros: 20 }).map((row, t) => {
    const ids = [0, ...row.ids.filter((id) => id > 0 && id < 4 + t / 4)];
    const values = ids.map(() => Math.fround(0.5 + random.uniform()));
    return { ids, values, x: sparse(ids, values), y: row.y };
  });
}

function weightsOf(model, label) {
  const weights = new Array(DIMENSION).fill(0);
  for (const { id, weight } of model.top(Number.POSITIVE_INFINITY, label)) weights[id] = weight;
  return weights;
}

function expectClose(actual, expected) {
  expect(Math.max(...actual.map((value, i) => Math.abs(value - expected[i])))).toBeLessThan(2e-4);
}

function logOdds(model, x) {
  return Math.log(model.probability(x, true) / model.probability(x, false));
}

const REGULARIZED = [
  { variant: "objective", l2: 0.3 },
  { variant: "soft-margin", l2: 0.02, aggressiveness: 0.2 },
  { variant: "soft-margin", l2: 0.02, aggressiveness: 5, pruning: 0.01 },
  { variant: "l2-constraint", radius: 2.2 },
  { variant: "l1-constraint", radius: 4 },
  { variant: "l1-constraint", radius: 9, unitLength: true },
];

describe.each(["olsf", "flls"])("%s", (method) => {
  test.each(["hard-margin", "linear-slack", "quadratic-slack"])(
    "%s follows the paper",
    (variant) => {
      for (const unitLength of [false, true]) {
        const options = { variant, aggressiveness: 0.3, radius: 2, featureShare: 0.25, unitLength };
        const model = classifier({ method, ...options });
        let plain = new Array(DIMENSION).fill(0);
        let dimension = 0;
        for (const row of rowsFor(600, "binary")) {
          const z = dense(row, DIMENSION, unitLength).map((value) => (row.y ? value : -value));
          dimension = Math.max(dimension, row.ids.at(-1) + 1);
          plain = olsfStep(plain, z, dimension, options);
          model.learn(row.x, row.y);
          expectClose(weightsOf(model), plain);
        }
        expect(model.top(99)).toHaveLength(DIMENSION / 4);
      }
    },
  );
});

/** One of 16 telling features from `firstId` on, beside some never seen before. 5% of labels are wrong. */
function amongOneOffs(count, firstId, oneOffValues, random) {
  return Array.from({ length: count }, () => {
    const telling = random.below(16);
    const ids = [firstId + telling, ...oneOffValues.map(() => 1000 + random.below(2 ** 31))];
    return { x: sparse(ids, [1, ...oneOffValues]), y: telling < 8 !== random.uniform() < 0.05 };
  });
}

describe.each(["olsf", "flls"])("%s with a full table", (method) => {
  test.each([
    ["1KiB", [1]],
    ["8KiB", [1]],
    ["2KiB", [2]],
    ["8KiB", [1, 1, 1, 1, 1, 1]],
  ])("of %s keeps learning among one-off features of values %j", (budget, values) => {
    const random = new Random(5);
    const model = classifier({ method, budget });
    for (const firstId of [0, 100]) {
      learnAll(model, amongOneOffs(15000, firstId, values, random));
      expect(onlineError(model, amongOneOffs(2000, firstId, values, random))).toBeLessThan(0.15);
    }
  });

  test("shrinks only on a mistake with a feature that it does not hold", () => {
    const model = classifier({ method, variant: "hard-margin", features: 3 });
    const untouched = () => model.top().find(({ id }) => id === 1).weight;
    for (const id of [1, 2, 3]) model.learn(sparse([id]), true);
    model.learn(sparse([2]), false);
    model.learn(sparse([3, 4]), true);
    expect(untouched()).toBe(1);
    model.learn(sparse([3, 4]), false, 0.5);
    expect(untouched()).toBeCloseTo(3 / 3.5, 6);
  });
});

describe.each(REGULARIZED)("regularized-pa %j", (own) => {
  const options = { method: "regularized-pa", unitLength: false, ...own };

  // A margin of exactly 1 is common, and rounding decides whether it shrinks the weights again.
  const isBorderline = (w, z) => Math.abs(dot(w, z) - 1) < 1e-5;

  test("takes the paper's steps", () => {
    const model = classifier(options);
    for (const row of rowsFor(400, "binary")) {
      const before = weightsOf(model);
      const z = dense(row, DIMENSION, options.unitLength).map((value) => (row.y ? value : -value));
      model.learn(row.x, row.y);
      if (!isBorderline(before, z)) expectClose(weightsOf(model), regularizedStep(before, z, own));
    }
    const norm = own.variant === "l1-constraint" ? l1Norm : (w) => Math.hypot(...w);
    if (own.radius) expect(norm(weightsOf(model))).toBeGreaterThan(0.6 * own.radius);
  });

  test("with many classes, moves the right class away from the best wrong one", () => {
    const classes = [0, 1, 2];
    const model = classifier({ ...options, classes });
    const stacked = () => classes.flatMap((label) => weightsOf(model, label));
    for (const row of rowsFor(150, "classes")) {
      const x = dense(row, DIMENSION, options.unitLength);
      const scores = classes.map((label) => dot(weightsOf(model, label), x));
      const [rival] = classes.filter((k) => k !== row.y).sort((a, b) => scores[b] - scores[a]);
      const z = classes.flatMap((k) => x.map((value) => value * ((k === row.y) - (k === rival))));
      const before = stacked();
      model.learn(row.x, row.y);
      if (isBorderline(before, z)) continue;
      const expected = regularizedStep(before, z, own);
      // Two classes' new weights tie, and pruning may take either.
      if (own.pruning) expectClose([Math.hypot(...stacked())], [Math.hypot(...expected)]);
      else expectClose(stacked(), expected);
    }
  });
});

const HARD = [
  { method: "olsf", variant: "hard-margin" },
  ...["objective", "l2-constraint", "l1-constraint"].map((variant) => ({
    method: "regularized-pa",
    variant,
  })),
];

test.each(HARD)(
  "%j reaches a margin of 1 on top of an offset, or a light example's share of it",
  (options) => {
    const x = sparse([1, 2, 3], [1, 2, -1]);
    const corrector = classifier(options);
    const example = { ids: x.ids, values: x.values, start: 0, end: 3 };
    corrector.learner.learn(example, 1, 7, Float64Array.of(-2));
    expect(logOdds(corrector, x)).toBeCloseTo(3, 5);
    const light = classifier(options);
    light.learn(x, true, 0.25);
    expect(logOdds(light, x)).toBeCloseTo(0.25, 5);
  },
);

test.each(["olsf", "flls", "regularized-pa"])(
  "%s multiplies C by an example's weight",
  (method) => {
    const rows = stream(100);
    const weighted = classifier({ method, aggressiveness: 0.125 });
    for (const { x, y } of rows) weighted.learn(x, y, 4);
    expect(weighted.top(30)).toEqual(
      learnAll(classifier({ method, aggressiveness: 0.5 }), rows).top(30),
    );
  },
);

test.each(["l2-constraint", "l1-constraint"])(
  "%s stays in a ball too small for the margin",
  (variant) => {
    const model = classifier({ method: "regularized-pa", variant, radius: 0.5 });
    model.learn(sparse([4]), true);
    expect(model.top()).toEqual([{ id: 4, weight: 0.25 }]);
    const weights = weightsOf(learnAll(model, rowsFor(200, "binary")));
    expect(variant === "l1-constraint" ? l1Norm(weights) : Math.hypot(...weights)).toBeLessThan(
      0.5001,
    );
  },
);

test("`features` keeps that many, and `explain` adds up to the score", () => {
  const rows = stream(500);
  const model = learnAll(classifier({ method: "olsf", features: 30 }), rows);
  expect(model.top(99)).toHaveLength(30);
  const total = model.explain(rows[0].x).reduce((sum, share) => sum + share.contribution, 0);
  expect(total).toBeCloseTo(logOdds(model, rows[0].x), 9);
});

test("shrinking recovers from flipped labels with fewer mistakes than plain steps", () => {
  const rows = stream(3400, { features: 100 });
  const flipped = rows.slice(3000).map(({ x, y }) => ({ x, y: !y }));
  const errorWith = (own) =>
    onlineError(
      learnAll(classifier({ method: "regularized-pa", ...own }), rows.slice(0, 3000)),
      flipped,
    );
  const plain = errorWith({ variant: "objective", l2: 0 });
  expect(errorWith({ variant: "objective", l2: 0.01 })).toBeLessThan(0.8 * plain);
  expect(errorWith({ variant: "l2-constraint", radius: 8 })).toBeLessThan(0.8 * plain);
  expect(errorWith({ variant: "l1-constraint", radius: 30 })).toBeLessThan(0.8 * plain);
});

test.each([
  { method: "olsf", radius: 30 },
  { method: "regularized-pa", variant: "objective", l2: 0.1 },
  { method: "regularized-pa", variant: "l2-constraint", radius: 3 },
  { method: "regularized-pa", variant: "l1-constraint", radius: 1000 },
])("%j reads a few weights per non-zero, however many it holds", (options) => {
  const model = classifier({ ...options, budget: "1MiB" });
  const random = new Random(2);
  const weights = model.learner.weights;
  const read = weights.weightAt.bind(weights);
  let reads = 0;
  weights.weightAt = (slot) => {
    reads++;
    return read(slot);
  };
  for (let t = 0; t < 3000; t++) {
    model.learn(sparse(Array.from({ length: 10 }, () => random.below(2 ** 32))), t % 2 === 0);
  }
  expect(reads).toBeGreaterThan(0);
  expect(reads / 30000).toBeLessThan(12);
  expect(load(model.save()).top(5000).length).toBeGreaterThan(1000);
});
