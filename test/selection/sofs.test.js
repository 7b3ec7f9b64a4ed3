import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { sofsSource } from "../../bench/lib/selection-data.js";
import { classifier, load, plan } from "../../targets/entries/sofs.js";
import { expectSameBytes } from "../support/checks.js";
import { stream, toBatch } from "../support/streams.js";
import { plainSofs } from "./plain.js";
import { denseRows, expectWeights, idsOfTop, learnWeighted } from "./rows.js";

describe("the exact form", () => {
  const shape = { dimension: 30, features: 10, intercept: false };

  test.each([1, 0.1])("is the paper's algorithm at an aggressiveness of %d", (aggressiveness) => {
    const rows = denseRows(400, { seed: 1 });
    const options = { ...shape, aggressiveness };
    const model = learnWeighted(classifier(options), rows);
    expectWeights(model.top(30), plainSofs(rows, options, 1)[0]);
  });

  test.each(["max-score", "uniform"])("is the paper's %s update", (variant) => {
    const rows = denseRows(400, { seed: 2, classes: 4 });
    const options = { ...shape, aggressiveness: 0.5, variant };
    const model = learnWeighted(classifier({ ...options, classes: [0, 1, 2, 3] }), rows);
    plainSofs(rows, options, 4).forEach((weights, label) => {
      expectWeights(model.top(30, label), weights);
    });
  });

  test("is used when the dimension is given and fits, and only then", () => {
    expect(plan({ dimension: 1000 }).parts).toHaveProperty("exact");
    expect(plan({ dimension: 10000, features: 100, budget: "64KiB" }).parts).toHaveProperty(
      "exact",
    );
    for (const dimension of [undefined, 10000, 1e9]) {
      expect(plan({ dimension }).parts).toHaveProperty("sketch");
    }
  });
});

describe("the sketched form", () => {
  test("takes the paper's steps while every feature is selected", () => {
    const rows = denseRows(300, { seed: 3 });
    const options = { features: 30, aggressiveness: 1, intercept: false };
    const model = learnWeighted(classifier(options), rows);
    expectWeights(model.top(30), plainSofs(rows, options, 1)[0]);
  });

  test("finds the informative features among a billion in 2 KiB", () => {
    const source = sofsSource({ dimension: 1e9, informative: 20, noise: 60 }, 1);
    const model = classifier({ budget: "2KiB", features: 20 });
    for (const piece of source.pieces(3000)) model.learnBatch(piece);
    expect(idsOfTop(model, 20)).toEqual(source.trueIds);
    for (const piece of source.pieces(1000)) expect(model.learnBatch(piece)).toBeLessThan(30);
  });

  test("uses 97% of any budget, and fits 512 bytes", () => {
    const budgets = fc
      .double({ min: 11, max: 26, noNaN: true })
      .map((power) => Math.floor(2 ** power));
    const shapes = fc.constantFrom({}, { classesMax: 5 }, { features: 20 });
    fc.assert(
      fc.property(budgets, shapes, (budget, shape) => {
        expect(plan({ budget, ...shape }).totalBytes / budget).toBeGreaterThanOrEqual(0.97);
      }),
      { seed: 1 },
    );
    expect(plan({ budget: 512 }).totalBytes).toBe(512);
  });
});

test("example weights raise the recall of a rare class", () => {
  const rows = denseRows(1500, { seed: 4 }).filter((row, i) => !row.y || i % 12 === 0);
  const positives = denseRows(400, { seed: 5 }).filter((row) => row.y);
  const recalled = (rareWeight) => {
    const model = classifier({ aggressiveness: 0.1 });
    for (const { x, y } of rows) model.learn(x, y, y ? rareWeight : 1);
    return positives.filter(({ x }) => model.predict(x)).length;
  };
  expect(recalled(12)).toBeGreaterThan(1.5 * recalled(1));
});

test("the kernel gives the bytes of the JS path for any shape, also when evidence is halved", () => {
  const shapes = fc.record({
    features: fc.integer({ min: 1, max: 60 }),
    dimension: fc.constantFrom(undefined, 7, 2000),
    classesMax: fc.constantFrom(undefined, 4),
    variant: fc.constantFrom("max-score", "uniform"),
    aggressiveness: fc.constantFrom(1e-9, 1, 1e9),
    seed: fc.nat(),
  });
  fc.assert(
    fc.property(shapes, (shape) => {
      const batch = toBatch(stream(200, { task: shape.classesMax ? "classes" : "binary" }));
      const [onWasm, onJs] = ["wasm", "js"].map((engine) => {
        const model = classifier({ ...shape, budget: "48KiB", engine });
        model.store.parts.updates[0] = 2 ** 20 - 10;
        model.learnBatch(batch);
        expect(model.store.parts.updates[0]).toBeLessThan(200);
        return model.save();
      });
      expectSameBytes(onWasm, onJs);
      expectSameBytes(load(onWasm).save(), onJs);
    }),
    { seed: 1, numRuns: 25 },
  );
});
