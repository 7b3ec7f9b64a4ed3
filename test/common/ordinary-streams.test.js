import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { recalibrationSlope } from "../../bench/lib/calibration.js";
import { Random } from "../../src/structures/random.js";
import { classifier, regressor } from "../../targets/entries/index.js";
import { untunedMethods } from "./drivers.js";

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const holds = (cases, check, numRuns = 8) =>
  fc.assert(fc.property(fc.record({ seed: fc.nat(), ...cases }), check), { seed: 1, numRuns });
const powerOfTen = (min, max) => fc.integer({ min, max }).map((power) => 10 ** power);

const COLUMNS = {
  normal: (random) => random.normal(),
  "whole numbers": (random) => (random.below(61) - 30) / 17,
  "three levels": (random) => random.below(3) - 1,
  "two levels": (random) => 2 * random.below(2) - 1,
};

/** Column `a` matters most. `y` is a quantity of about unit spread, and `label` its sign. */
function table(seed, { count = 3000, column = "normal", noise = 0.3 } = {}) {
  const random = new Random(seed);
  return Array.from({ length: count }, (_, i) => {
    const x = { a: COLUMNS[column](random), b: random.normal(), kind: `k${i % 3}` };
    const y = x.a + 0.5 * x.b + noise * random.normal();
    return { x, y, label: y > 0, chance: random.uniform() };
  });
}

const withColumns = (rows, change) =>
  rows.map((row) => ({ ...row, x: { ...row.x, ...change(row) } }));

test.skipIf(process.env.METHODS)("the two learners that need no options claim all of this", () => {
  expect(untunedMethods.map(({ name }) => name)).toEqual(expect.arrayContaining(["packed", "net"]));
});

describe.each(untunedMethods)("$name, with no options,", ({ name: method, options: declared }) => {
  /** For each row, whether it was got wrong, or by how much, just before it was learned. */
  const mistakes = (rows, options) => {
    const model = classifier({ method, ...options });
    return rows.map(({ x, label, weight }) => {
      const isWrong = model.predict(x) !== label;
      model.learn(x, label, weight);
      return Number(isWrong);
    });
  };
  const misses = (rows, options) => {
    const model = regressor({ method, ...options });
    return rows.map(({ x, y, weight }) => {
      const miss = Math.abs(model.predict(x) - y);
      model.learn(x, y, weight);
      return miss;
    });
  };
  const expectAsGood = (changed, rows, counted = () => true) => {
    const over = (losses) => mean(losses.filter((_, i) => counted(rows[i])));
    expect(over(mistakes(changed))).toBeLessThan(over(mistakes(rows)) + 0.02);
    expect(over(misses(changed))).toBeLessThan(1.15 * over(misses(rows)));
  };
  const column = fc.constantFrom(...Object.keys(COLUMNS));

  test("does not mind a column's unit or offset", () => {
    const offset = fc.constantFrom(0, 1, 2, -1, -40, 1000);
    holds({ column, offset, unit: powerOfTen(-9, 9) }, ({ seed, column, offset, unit }) => {
      const rows = table(seed, { column });
      expectAsGood(
        withColumns(rows, ({ x }) => ({ a: unit * (x.a + offset) })),
        rows,
      );
    });
  });

  test("does not mind a constant column", () => {
    holds({ constant: fc.constantFrom(0, 1, 7.7, -1e-4, 3e9) }, ({ seed, constant }) => {
      const rows = table(seed);
      expectAsGood(
        withColumns(rows, () => ({ constant })),
        rows,
      );
    });
  });

  test("does as well on the rows that have a column when others lack it", () => {
    const cases = {
      column,
      share: fc.constantFrom(0.1, 0.2, 0.5, 0.7),
      offset: fc.constantFrom(0, 1, 3, 200),
      gap: fc.constantFrom(null, undefined),
    };
    holds(cases, ({ seed, column, share, offset, gap }) => {
      const rows = withColumns(table(seed, { column, count: 6000 }), ({ x }) => ({
        a: x.a + offset,
      }));
      const gappy = withColumns(rows, ({ chance }) => (chance < share ? { a: gap } : {}));
      expectAsGood(gappy, rows, ({ chance }) => chance >= share);
    });
  });

  test("learns from the fact that a value is missing", () => {
    const rows = withColumns(table(1), ({ x, label }) => ({ a: label ? null : 50 + x.b, b: 0 }));
    expect(mean(mistakes(rows).slice(500))).toBeLessThan(0.01);
  });

  test("minds only the ratios of weights, and not the scale of targets", () => {
    holds({ factor: powerOfTen(-5, 5), unit: powerOfTen(-12, 12) }, ({ seed, factor, unit }) => {
      const rows = table(seed).map((row) => ({ ...row, weight: 1 + 4 * row.chance }));
      const scaled = rows.map((row) => ({ ...row, y: unit * row.y, weight: factor * row.weight }));
      expect(mean(mistakes(scaled))).toBeCloseTo(mean(mistakes(rows)), 1.7);
      expect(mean(misses(scaled)) / unit / mean(misses(rows))).toBeCloseTo(1, 1);
    });
  });

  test.each([10, 100, 1000])("balances a class of 1 in %i by its weight", (rarity) => {
    const model = classifier({ method });
    const count = 100 * (rarity + 1);
    const late = [];
    for (let i = 1; i <= count; i++) {
      const isRare = i % (rarity + 1) === 0;
      if (i > count / 2 && i % 10 === 0) late.push(model.probability({ kind: "any" }));
      model.learn({ kind: "any" }, isRare, isRare ? rarity : 1);
    }
    expect(mean(late)).toBeCloseTo(0.5, 1);
  });

  test.each([0.01, 0.002])("predicts a large target that a share of %d has", (share) => {
    const model = regressor({ method });
    const random = new Random(1);
    for (let i = 0; i < 200 / share; i++) {
      const isLarge = random.uniform() < share;
      model.learn({ plan: isLarge ? "large" : "small" }, isLarge ? 1000 : random.uniform());
    }
    expect(Math.abs(model.predict({ plan: "large" }) - 1000)).toBeLessThan(100);
    expect(Math.abs(model.predict({ plan: "small" }))).toBeLessThan(10);
  });

  test("gets over a wild target, wherever it comes and however light it is", () => {
    const cases = { at: fc.constantFrom(0, 1, 3, 5, 20, 400), weight: fc.constantFrom(1e-6, 1) };
    holds(cases, ({ seed, at, weight }) => {
      const rows = table(seed);
      const [spoilt, clean] = [rows.with(at, { ...rows[at], y: 1e7, weight }), rows].map((each) =>
        mean(misses(each).slice(2000)),
      );
      expect(spoilt).toBeLessThan(1.15 * clean);
    });
  });

  test("diverges with no allowed option", () => {
    const extremes = declared.map(({ name, initial, min, max, choices }) => [
      name,
      fc.constantFrom(...(choices ? [choices[initial]] : [initial, min, max])),
    ]);
    holds(
      { options: fc.record(Object.fromEntries(extremes)) },
      ({ seed, options }) => {
        const rows = table(seed, { noise: 1 });
        const guessing = mean(rows.map(({ y }) => Math.abs(y)));
        expect(mean(misses(rows, options))).toBeLessThan(1.1 * guessing);
        expect(mean(mistakes(rows, options))).toBeLessThan(0.5);
      },
      12,
    );
  });

  test("follows a truth that keeps turning", () => {
    const rows = table(1, { count: 12000 }).map(({ x }, i) => {
      const y = Math.cos(i / 200) * x.a + Math.sin(i / 200) * x.b;
      return { x, y, label: y > 0 };
    });
    expect(mean(mistakes(rows).slice(4000))).toBeLessThan(0.08);
    expect(mean(misses(rows).slice(4000))).toBeLessThan(0.12);
  });

  test.each([0, 0.2])(
    "gives true probabilities with a share of %d of the labels flipped",
    (share) => {
      const model = classifier({ method });
      const rows = table(1, { count: 6000 }).map((row) => ({
        ...row,
        label: row.label !== row.chance < share,
      }));
      const scores = rows.map(({ x, label }) => {
        const probability = model.probability(x);
        model.learn(x, label);
        return Math.log(probability / (1 - probability + 1e-12));
      });
      const slope = recalibrationSlope(
        scores,
        rows.map(({ label }) => label),
      );
      expect(slope).toBeGreaterThan(0.75);
      expect(slope).toBeLessThan(1.35);
    },
  );
});
