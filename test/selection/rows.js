import { expect } from "vitest";
import { sparse } from "../../src/features/sparse.js";
import { Random } from "../../src/structures/random.js";

/** Rows for both the library and the plain algorithms. `draw` gives a value that is not zero. */
export function denseRows(count, { seed, dimension = 30, classes = 2, draw, weighted = true }) {
  const random = new Random(seed);
  return Array.from({ length: count }, (_, i) => {
    const dense = Array.from({ length: dimension }, () =>
      random.uniform() < 0.4 ? Math.fround(draw ? draw(random) : random.normal()) : 0,
    );
    const scores = Array.from(
      { length: classes },
      (_, k) => dense[k] - dense[k + 4] + random.normal() / 2,
    );
    const best = scores.indexOf(Math.max(...scores));
    const ids = [...dense.keys()].filter((id) => dense[id] !== 0);
    const values = ids.map((id) => dense[id]);
    const weight = weighted && i % 5 === 0 ? 2 : 1;
    return { dense, ids, values, x: sparse(ids, values), y: classes > 2 ? best : best > 0, weight };
  });
}

export function learnWeighted(model, rows) {
  for (const { x, y, weight } of rows) model.learn(x, y, weight);
  return model;
}

export function expectWeights(top, expected) {
  const actual = expected.map((_, id) => top.find((feature) => feature.id === id)?.weight ?? 0);
  expect(expected.some((weight) => weight !== 0)).toBe(true);
  expect(actual.map((weight) => weight !== 0)).toEqual(expected.map((weight) => weight !== 0));
  actual.forEach((weight, id) => {
    expect(weight, `weight ${id}`).toBeCloseTo(expected[id], 3);
  });
}

export function idsOfTop(model, count) {
  return new Set(model.top(count).map(({ id }) => id));
}
