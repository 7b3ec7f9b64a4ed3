import { expect, test } from "vitest";
import { dfls, ifkda, isbPls, plan, rap, roofs } from "../../targets/entries/index.js";
import { refusal } from "../support/checks.js";

const FACTORIES = { rap, "isb-pls": isbPls, ifkda, roofs, dfls };

test.each([
  ["rap", {}, "dimension"],
  ["isb-pls", { outputs: 3 }, "dimension"],
  ["ifkda", { dimension: 8 }, "classesMax"],
  ["ifkda", { classesMax: 3 }, "dimension"],
  ["roofs", { rows: 30, batchSize: 2 }, "features"],
  ["roofs", { features: 4 }, "rows"],
  ["dfls", { rows: 20 }, "features"],
  ["dfls", { features: 3 }, "rows"],
])("%s with %j gets the largest %s that fits", (method, options, size) => {
  for (const budget of [2048, 10000, 2 ** 20]) {
    const { shape, parts, totalBytes } = plan({ method, budget, ...options });
    expect(totalBytes).toBeLessThanOrEqual(budget);
    expect(parts.workspace).toBeGreaterThan(0);
    const larger = { method, budget, ...options, [size]: shape[size] + 1 };
    expect(refusal(() => plan(larger)).code).toBe("BUDGET_TOO_SMALL");
    expect(FACTORIES[method]({ budget, ...options }).shape).toEqual(shape);
  }
});

test.each(Object.keys(FACTORIES))("%s has a shape for a budget alone, down to 512 B", (method) => {
  const [small, large] = [512, "1MiB"].map((budget) => plan({ method, budget }));
  expect(Object.values(small.shape).every((size) => size > 0)).toBe(true);
  expect(large.totalBytes).toBeGreaterThan(0.97 * 2 ** 20);
});

test("a shape without a budget gets exactly its bytes, names included", () => {
  const options = { columns: Array.from({ length: 100 }, (_, j) => `sensor ${j}`), source: "x" };
  const report = plan({ method: "rap", ...options });
  expect(report.shape).toEqual({ dimension: 100 });
  expect([report.totalBytes, report.budgetBytes]).toEqual(
    Array(2).fill(rap(options).save().length),
  );
  expect(refusal(() => rap({ columns: ["a", "a"] })).code).toBe("INVALID_OPTION");
  expect(refusal(() => rap().learn(Array(100).fill(1), 1)).code).toBe("LIMIT_EXCEEDED");
});
