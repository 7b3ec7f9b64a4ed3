import { expect, test } from "vitest";
import { range } from "../../bench/lib/dense-generators.js";
import { Random } from "../../src/structures/random.js";
import { dfls, splineFeatures } from "../../targets/entries/index.js";
import { refusal } from "../support/checks.js";

const DEGREES = [1, 2, 3, 4, 5];
const RANGES = [
  [-3, 5],
  [1000, 1001],
];

const valuesAt = (features, row) => features.map((feature) => feature(row));
const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));

/** Schoenberg's formula: a difference of truncated powers. */
function plainBSpline(degree, at) {
  const terms = range(degree + 2).map((k) => {
    const factor = ((-1) ** k * (degree + 1)) / (factorial(k) * factorial(degree + 1 - k));
    return factor * Math.max(0, at - k) ** degree;
  });
  return terms.reduce((sum, term) => sum + term);
}

test.each(DEGREES)("degree %s gives powers, then a B-spline at each knot", (degree) => {
  const random = new Random(degree);
  const features = splineFeatures(RANGES, 2, { degree });
  const knots = [
    [2, 1],
    [4, 1],
    [4, 3],
  ];
  for (const _ of range(50)) {
    const places = [random.uniform(), random.uniform()];
    const expected = [
      ...range(degree, 1).flatMap((power) => places.map((place) => (2 * place - 1) ** power)),
      ...knots.flatMap(([pieces, knot]) =>
        places.map((place) => plainBSpline(degree, place * pieces - knot + Math.ceil(degree / 2))),
      ),
    ];
    const row = RANGES.map(([low, high], j) => low + places[j] * (high - low));
    expect(valuesAt(features, row)).toEqual(expected.map((value) => expect.closeTo(value, 9)));
  }
});

test.each(DEGREES)("adding a level fits any spline of degree %s on its knots", (degree) => {
  const random = new Random(degree);
  const [powers, jumps] = [degree + 1, 7].map((count) => range(count).map(() => random.normal()));
  const spline = ([x]) =>
    powers.reduce((sum, factor, power) => sum + factor * (x / 4) ** power, 0) +
    jumps.reduce((sum, jump, k) => sum + jump * Math.max(0, x - k - 1) ** degree, 0) / degree ** 2;
  const rows = range(81).map((i) => [i / 10]);
  const [coarse, fine] = [2, 3].map((levels) => splineFeatures([[0, 8]], levels, { degree }));
  const columnsOf = (features) => features.map((feature) => rows.map(feature));
  const model = dfls({ rows: 81, features: degree + 7, l2: 0 });
  const largestError = () =>
    Math.max(
      ...rows.map(([x]) =>
        Math.abs(model.predict(valuesAt(fine, [0.99 * x])) - spline([0.99 * x])),
      ),
    );
  model.fit(columnsOf(coarse), rows.map(spline));
  const before = largestError();
  model.addFeatures(columnsOf(fine.slice(coarse.length)));
  expect(largestError()).toBeLessThan(before / 100);
});

test("they are level outside the range, and missing where their own channel is", () => {
  const features = splineFeatures(RANGES, 3);
  expect(valuesAt(features, [-1e9, 2000])).toEqual(valuesAt(features, [-3, 1001]));
  for (const gap of [null, undefined, Number.NaN]) {
    const missing = valuesAt(features, [gap, 1000.3]).map(Number.isNaN);
    expect(missing).toEqual(range(20).map((i) => i % 2 === 0));
  }
});

test.each([
  [[2, 3], "INVALID_OPTION", /ranges is 2/],
  [[[], 3], "INVALID_OPTION", /for each channel/],
  [[[0, 1], 3], "INVALID_OPTION", /range 0/],
  [
    [
      [
        [0, 1],
        [2, 2],
      ],
      3,
    ],
    "INVALID_OPTION",
    /range 1/,
  ],
  [[[[0, "1"]], 3], "INVALID_OPTION", /range 0/],
  [[[[0n, 1]], 3], "INVALID_OPTION", /range 0/],
  [[[[-1e308, 1e308]], 3], "INVALID_OPTION", /range 0/],
  [[RANGES], "INVALID_OPTION", /levels/],
  [[RANGES, 1.5], "INVALID_OPTION", /levels/],
  [[RANGES, 2, { degree: 6 }], "INVALID_OPTION", /degree/],
  [[RANGES, 2, { knots: 6 }], "INVALID_OPTION", /no option "knots"/],
  [[RANGES, 2, null], "INVALID_OPTION", /options/],
  [[Array(16).fill([0, 1]), 16], "LIMIT_EXCEEDED", /lower the levels/],
])("refusal %# names its cause", (given, code, message) => {
  const error = refusal(() => splineFeatures(...given));
  expect(error.code).toBe(code);
  expect(error.message).toMatch(message);
});

test("a row of another width is refused", () => {
  expect(refusal(() => splineFeatures(RANGES, 1)[0]([1])).message).toMatch(/1 values: give 2/);
});
