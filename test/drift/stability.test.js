import fc from "fast-check";
import { expect, test } from "vitest";
import { stability } from "../../src/analysis/stability.js";
import { classifier } from "../../targets/entries/index.js";
import { refusal } from "../support/checks.js";
import { learnAll, stream } from "../support/streams.js";

/** Equation 7 of FIRES. */
function plainStability(selections, dimension) {
  const rounds = selections.length;
  let variances = 0;
  for (let id = 0; id < dimension; id++) {
    const share = selections.filter((ids) => ids.includes(id)).length / rounds;
    variances += (rounds / (rounds - 1)) * share * (1 - share);
  }
  const density = selections.flat().length / rounds / dimension;
  return 1 - variances / dimension / (density * (1 - density));
}

test("follows the paper's formula over the window", () => {
  const selections = fc.array(fc.uniqueArray(fc.nat(11), { minLength: 1, maxLength: 8 }), {
    minLength: 2,
  });
  const property = fc.property(selections, fc.integer({ min: 2, max: 6 }), (all, window) => {
    const tracker = stability({ dimension: 12, window });
    expect(tracker.observe(all[0])).toBeUndefined();
    for (let end = 2; end <= all.length; end++) {
      const expected = plainStability(all.slice(0, end).slice(-window), 12);
      expect(tracker.observe(all[end - 1])).toBeCloseTo(expected, 12);
    }
  });
  fc.assert(property, { seed: 1 });
});

test.each([[[]], [[0, 1, 1]]])("selecting none or all, %j, is stable", (ids) => {
  const tracker = stability({ dimension: 2 });
  tracker.observe(ids);
  expect(tracker.observe(Uint32Array.from(ids))).toBe(1);
});

test.each(["packed", "fires", "olsf"])("sees the top features of %s settle", (method) => {
  const [model, rows, tracker] = [
    classifier({ method }),
    stream(2000),
    stability({ dimension: 2000 }),
  ];
  const values = Array.from({ length: 100 }, (_, i) =>
    tracker.observe(learnAll(model, rows.slice(20 * i, 20 * i + 20)).top(15)),
  );
  expect(values[9]).toBeLessThan(0.85);
  expect(tracker.value).toBeGreaterThan(0.9);
});

test("refuses bad options and selections, and goes on as before", () => {
  for (const options of [
    undefined,
    {},
    { dimension: 0 },
    { dimension: 5, window: 1 },
    { dimension: 5, size: 3 },
  ]) {
    expect(refusal(() => stability(options)).code).toBe("INVALID_OPTION");
  }
  const tracker = stability({ dimension: 3 });
  tracker.observe([0, 1]);
  for (const selection of [null, "12", [1.5], [2, null], [{ name: "a" }], [2, 3]]) {
    expect(refusal(() => tracker.observe(selection)).code).toBe("INVALID_EXAMPLE");
  }
  expect(tracker.observe([1, 0])).toBe(1);
});
