import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { range } from "../../bench/lib/dense-generators.js";
import { dfls, ifkda, isbPls, load, rap, roofs } from "../../targets/entries/index.js";
import { expectSameBytes, refusal } from "../support/checks.js";
import { roundedProblem, rowsOf } from "./drivers.js";

function streamed(make, label = (y) => y) {
  return (columns, targets) => {
    const model = make();
    for (const [i, row] of rowsOf(columns).entries()) model.learn(row, label(targets[i]));
    return model;
  };
}

function fitted(make, options, label = (y) => y) {
  return (columns, targets) => {
    const model = make({ rows: 80, features: 6, ...options });
    model.fit(columns.slice(0, 1), targets.map(label));
    model.addFeatures(columns.slice(1));
    if (model.removeFeatures) model.removeFeatures(model.addFeatures(columns.slice(0, 1)));
    return model;
  };
}

const sign = (y) => Number(y > 0);
const size = (y) => Math.abs(y) + 1e-3;
/** Each with what it should predict for a target, if it can come close. */
const METHODS = {
  rap: [streamed(rap), (y) => y],
  "rap logistic": [streamed(() => rap({ loss: "logistic" }), sign), sign],
  "isb-pls": [streamed(() => isbPls({ components: 3 })), (y) => y],
  "isb-pls raw": [streamed(() => isbPls({ features: 1, standardise: false }))],
  ifkda: [streamed(ifkda, sign), sign],
  "ifkda raw": [streamed(() => ifkda({ standardise: false }), sign)],
  roofs: [fitted(roofs), (y) => y],
  dfls: [fitted(dfls), (y) => y],
  "dfls logistic": [fitted(dfls, { loss: "logistic", l2: 0 }, sign), sign],
  "dfls lasso": [fitted(dfls, { l1: 0.01, l2: 0 }), (y) => y],
  "dfls poisson raw": [fitted(dfls, { loss: "poisson", standardise: false }, size)],
  "dfls gamma lp": [fitted(dfls, { loss: "gamma", lp: 0.1, power: 3 }, size)],
};

const [signal, other] = roundedProblem(1, "squared", 80, 2).columns;
const targets = signal.map((value) => 3 * value);
const AWKWARD = {
  constant: [signal, signal.map(() => 0.1), signal.map(() => 0)],
  collinear: [signal, signal, signal.map((value) => 7 - 2 * value), other],
  missing: [signal, other.map((value, i) => (i % 3 ? 1e6 + value : null)), other.map(() => NaN)],
  huge: [signal, other.map((value) => 1e29 * value), range(80).map((i) => 1.7e9 + (i % 11))],
  "huge signal": [signal.map((value) => 1e29 * value), other.map((value) => 1e-200 * value)],
  "offset signal": [signal.map((value) => 1.7e9 + value), other],
};

function expectFinite(model, columns) {
  const loaded = load(model.save());
  const read = [
    ...rowsOf(columns).map((row) => loaded.predict(row)),
    loaded.top?.().map((f) => f.weight),
  ];
  expect(read.flat().filter((value) => value !== undefined && !Number.isFinite(value))).toEqual([]);
}

describe.each(Object.entries(METHODS))("%s", (_name, [train, due]) => {
  test.each(Object.entries(AWKWARD))("copes with %s columns", (_kind, columns) => {
    const model = train(columns, targets);
    expectFinite(model, columns);
    if (!due) return;
    const close = rowsOf(columns).filter(
      (row, i) => Math.abs([model.predict(row)].flat()[0] - due(targets[i])) < 0.5,
    );
    expect(close.length).toBeGreaterThanOrEqual(64);
  });

  test("stays finite on any mix of extremes", () => {
    const extreme = fc.constantFrom(0, 1, -1, 0.1, 1e30, -1e30, 1e-30, 1e-160, 5e-324, 1.7e9);
    const column = (value) => fc.array(value, { minLength: 10, maxLength: 10 });
    const columns = fc.array(column(fc.option(extreme)), { minLength: 1, maxLength: 4 });
    fc.assert(
      fc.property(columns, column(extreme), (xs, ys) => {
        expectFinite(train(xs, ys.with(0, 1).with(1, -1)), xs);
      }),
      { seed: 1, numRuns: 30 },
    );
  });

  test("refuses values beyond 1e30, and changes nothing", () => {
    const model = train([signal, other], targets);
    const before = model.save();
    for (const value of [1e31, -Infinity]) {
      const { message } = refusal(() =>
        model.addFeatures ? model.addFeatures([other.with(79, value)]) : model.learn([1, value], 1),
      );
      expect(message).toMatch(/within ±1e30/);
    }
    expectSameBytes(model.save(), before);
  });
});
