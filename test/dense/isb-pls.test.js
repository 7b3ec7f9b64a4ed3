import { expect, test } from "vitest";
import { factorStream, innerProduct, range } from "../../bench/lib/dense-generators.js";
import { solveDense } from "../../bench/lib/dense-references.js";
import { mean } from "../../bench/lib/report.js";
import { isbPls } from "../../targets/entries/index.js";
import { roundedProblem, rowsOf } from "./drivers.js";

const SHAPE = { components: 2, features: 20 };

function groupsOf(model, component) {
  return [...new Set(model.component(component).map(({ id }) => Math.floor(id / 20)))];
}

function directionOf(model, component, width) {
  const direction = Array(width).fill(0);
  for (const { id, weight } of model.component(component)) direction[id] = weight;
  return direction;
}

function centred(columns) {
  return columns.map((column) => column.map((value) => value - mean(column)));
}

/** One pass of the loop of the paper's algorithm 2, with H written out. */
function plainStep(xs, ys, directions, features, bridge) {
  const cross = xs.map((x) => ys.map((y) => innerProduct(x, y)));
  const h = xs.map((a, i) =>
    xs.map((b, j) => bridge * innerProduct(a, b) + (1 - bridge) * innerProduct(cross[i], cross[j])),
  );
  const done = [];
  for (const direction of directions) {
    let next = h.map((row) => innerProduct(row, direction));
    for (const earlier of done) {
      const along = innerProduct(earlier, next);
      next = next.map((value, j) => value - along * earlier[j]);
    }
    const threshold = next.map(Math.abs).sort((a, b) => b - a)[features];
    next = next.map((value) => Math.sign(value) * Math.max(0, Math.abs(value) - threshold));
    done.push(next.map((value) => value / Math.hypot(...next)));
  }
  return done;
}

test("a step and a forecast are the paper's, with two outputs", () => {
  const { columns, targets } = roundedProblem(1, "squared", 41, 6);
  const outputs = [targets, targets.map((target, i) => columns[5][i] - target / 9)];
  const [rows, pairs] = [rowsOf(columns), rowsOf(outputs)];
  const model = isbPls({ outputs: 2, features: 3, halfLife: 0, bridge: 0.3, standardise: false });
  for (const i of range(40)) model.learn(rows[i], pairs[i]);
  const before = [0, 1].map((r) => directionOf(model, r, 6));
  model.learn(rows[40], pairs[40]);
  const [xs, ys] = [centred(columns), centred(outputs)];
  const directions = plainStep(xs, ys, before, 3, 0.3);
  const close = (values) => values.map((value) => expect.closeTo(value, 9));
  for (const r of [0, 1]) expect(directionOf(model, r, 6)).toEqual(close(directions[r]));
  const scores = directions.map((direction) => rowsOf(xs).map((x) => innerProduct(x, direction)));
  const gram = scores.map((a) => scores.map((b) => innerProduct(a, b)));
  const forecasts = ys.map((y, k) => {
    const loadings = solveDense(
      gram,
      scores.map((score) => innerProduct(score, y)),
    );
    return mean(outputs[k]) + innerProduct(loadings, rowsOf(scores)[7]);
  });
  expect(model.predict(rows[7])).toEqual(close(forecasts));
});

test("it picks the groups, and again after each switch", () => {
  const model = isbPls({ ...SHAPE, dimension: 60, halfLife: 34 });
  const picks = factorStream(1).map(({ x, y }) => {
    model.learn(x, y);
    return [groupsOf(model, 0), groupsOf(model, 1)];
  });
  expect(picks[50]).toEqual([[0], [1]]);
  expect(picks[180]).toEqual([[1], [0]]);
  expect(picks[360].flat().sort()).toEqual([1, 2]);
});

test("the batch form picks them, and forecasts rows that it has not seen", () => {
  const stream = factorStream(2).slice(0, 100);
  const held = stream.splice(80);
  const model = isbPls({ ...SHAPE, dimension: 60, halfLife: 0 });
  model.learnBatch(
    stream.map(({ x }) => x),
    stream.map(({ y }) => y),
  );
  expect([groupsOf(model, 0), groupsOf(model, 1)]).toEqual([[0], [1]]);
  const squares = (guess) => mean(held.map(({ x, y }) => (guess(x) - y) ** 2));
  expect(squares((x) => model.predict(x)[0])).toBeLessThan(0.01 * squares(() => 0));
});

test("copies of a channel do not change how many are selected", () => {
  const model = isbPls({ components: 1, features: 2 });
  for (const i of range(30)) model.learn([Math.cos(i), i % 7, i % 7, i % 7], i % 7);
  expect(model.component(0).map(({ id }) => id)).toEqual([1, 2]);
  expect(model.predict([0, 5, 5, 5])[0]).toBeCloseTo(5, 9);
});
