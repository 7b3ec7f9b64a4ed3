import { describe, expect, test } from "vitest";
import {
  corruptedTargets,
  fScore,
  normalColumns,
  range,
} from "../../bench/lib/dense-generators.js";
import { Random } from "../../src/structures/random.js";
import { roofs } from "../../targets/entries/index.js";
import { expectSameBytes } from "../support/checks.js";
import { rowsOf } from "./drivers.js";

const ascending = (a, b) => a - b;

function problem(share, noise, rows = 301) {
  const random = new Random(3);
  const columns = normalColumns(60, rows, random);
  return { columns, ...corruptedTargets(columns, { features: 5, share, noise }, random) };
}

function cleanRowsOf(model) {
  const corrupted = model.corruptedRows;
  return range(model.examples).filter((row) => !corrupted.includes(row));
}

test.each([0, 0.2, 0.4])("recovers exact weights and rows with %s corrupted", (share) => {
  const { columns, targets, weights, support, cleanRows } = problem(share, 0);
  const model = roofs({ rows: 301, features: 5, batchSize: 10 });
  const ids = model.fit(columns, targets);
  model.addFeatures(columns, { ids });
  expect(model.features.map(({ id }) => id)).toEqual(support.sort(ascending));
  for (const { id, weight } of model.features) expect(weight).toBeCloseTo(weights[id], 5);
  expect(cleanRowsOf(model)).toEqual(cleanRows.sort(ascending));
  expect(model.predict(rowsOf(columns)[cleanRows[0]])).toBeCloseTo(targets[cleanRows[0]], 4);
});

test("with noise it estimates the share, or takes it as given", () => {
  const { columns, targets, cleanRows } = problem(0.3, 0.1);
  const [model, told] = [undefined, 0.1].map((corruptedShare) => {
    const each = roofs({ rows: 400, features: 5, corruptedShare });
    each.fit(columns, targets);
    return each;
  });
  expect(fScore(cleanRowsOf(model), cleanRows)).toBeGreaterThan(0.98);
  expect(told.corruptedRows.length).toBe(30);
});

test("a corrupted target of any size, and a large offset, leave the fit alone", () => {
  const { columns, targets, weights, cleanRows } = problem(0.1, 0.01);
  const model = roofs({ rows: 301, features: 8 });
  model.fit(
    columns,
    targets.map((target, i) => (cleanRows.includes(i) ? target + 1e9 : 1e30)),
  );
  expect(fScore(cleanRowsOf(model), cleanRows)).toBeGreaterThan(0.99);
  for (const { id, weight } of model.top(3)) expect(weight).toBeCloseTo(weights[id], 1);
});

describe.each([0.15, 0.25, 0.4])("with %s of the targets moved by one amount", (share) => {
  test.each([5, -10, 1e6])("of %s, it finds them and the weights", (amount) => {
    const { columns, targets, weights, support } = problem(0, 0.3);
    const moved = range(Math.round(share * targets.length));
    const model = roofs({ rows: 301, features: 5 });
    const ids = model.fit(
      columns,
      targets.map((target, row) => (row < moved.length ? target + amount : target)),
    );
    expect(model.corruptedRows.slice(0, moved.length)).toEqual(moved);
    expect(model.corruptedShare).toBeLessThan(share + 0.02);
    expect(Math.abs(model.intercept)).toBeLessThan(0.1);
    model.addFeatures(columns, { ids });
    for (const { id, weight } of model.top(3)) {
      expect(support).toContain(id);
      expect(Math.abs(weight - weights[id])).toBeLessThan(0.1);
    }
  });

  test.each([5, 1e3])(
    "of %s, a column that arrives later and explains them clears them",
    (amount) => {
      const { columns, targets } = problem(0, 0.3);
      const category = targets.map((_, row) => Number(row < share * targets.length));
      const model = roofs({ rows: 301, features: 6 });
      model.fit(
        columns,
        targets.map((target, row) => target + amount * category[row]),
      );
      expect(model.corruptedShare).toBeGreaterThan(share - 0.01);
      model.addFeatures({ category: category.with(300, null) });
      expect(model.top(1)).toMatchObject([{ name: "category", weight: expect.closeTo(amount, 0) }]);
      expect(model.corruptedShare).toBeLessThan(0.02);
    },
  );
});

test("rows that are wrong in a column too do not give it its weight", () => {
  const { columns, targets } = problem(0, 0.1);
  const late = normalColumns(1, 301, new Random(8))[0];
  const model = roofs({ rows: 301, features: 6 });
  model.fit(
    columns,
    targets.map((target, row) => (row < 30 ? -200 : target + late[row])),
  );
  model.addFeatures({ late: late.map((value, row) => (row < 30 ? 40 : value)) });
  expect(model.features.find(({ name }) => name === "late").weight).toBeCloseTo(1, 1);
  expect(model.corruptedRows.slice(0, 30)).toEqual(range(30));
});

test("a rare column whose rows happen to be corrupted does not hide them", () => {
  const { columns, targets } = problem(0, 0.1);
  const model = roofs({ rows: 301, features: 8 });
  model.fit(
    columns,
    targets.map((target, row) => (row < 90 ? target + 20 : target)),
  );
  model.addFeatures([targets.map((_, row) => Number(row < 4))]);
  expect(model.corruptedRows.slice(0, 90)).toEqual(range(90));
});

test.each([40, 41, 42, 43])("the kernel gives the JS path's bytes on %s rows", (rows) => {
  const { columns, targets } = problem(0.2, 0.1, rows);
  const [wasm, js] = ["wasm", "js"].map((engine) => {
    const model = roofs({ rows: 43, features: 9, engine });
    expect(model.engine).toBe(engine);
    for (const start of engine === "js" ? [0] : [0, 30]) {
      if (start > 0) model.addFeatures(columns.slice(start));
      else model.fit(engine === "js" ? columns : columns.slice(0, 30), targets);
    }
    return model.save();
  });
  expectSameBytes(wasm, js);
});

/** Equation 5 as it is written, with 3 for its factor of 2. */
function plainCleanCount(residuals) {
  const sizes = residuals.map(Math.abs).sort(ascending);
  const half = Math.ceil(sizes.length / 2);
  const holds = (count) => {
    const smallest = sizes.slice(0, count - half);
    const meanSquare = smallest.reduce((sum, size) => sum + size * size, 0) / smallest.length;
    const gaps = sizes.map((size) => Math.abs(size * size - meanSquare));
    const typical = gaps.indexOf(Math.min(...gaps));
    return sizes[count - 1] <= (3 * count * sizes[typical]) / (typical + 1);
  };
  return range(sizes.length - half, half + 1).findLast(holds) ?? half;
}

test.each([0.05, 0.25, 0.45])("counts clean rows by the paper's rule at %s", (share) => {
  const { targets } = problem(share, 0.1);
  const model = roofs({ rows: 301, features: 1 });
  model.fit([], targets);
  const residuals = targets.map((target) => target - model.intercept);
  expect(cleanRowsOf(model).length).toBe(plainCleanCount(residuals));
});
