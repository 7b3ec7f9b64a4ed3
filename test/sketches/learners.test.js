import { describe, expect, test } from "vitest";
import { COUNT_MAX } from "../../src/structures/count-min.js";
import { Random } from "../../src/structures/random.js";
import { classifier, load, merge, plan, sparse } from "../../targets/entries/index.js";
import { expectSameBytes, refusal } from "../support/checks.js";
import { learnAll, stream, toBatch } from "../support/streams.js";
import { plainAdaGrad, plainDescent } from "./plain.js";

/** Values all differ, so that no two weights tie for a place in a heap. */
function untied(count, task) {
  const random = new Random(2);
  return stream(count, { task, features: 300, nonZeros: 10 }).map((row, i) => ({
    ...row,
    values: row.ids.map(() => Math.fround(0.5 + random.uniform())),
    weight: i % 5 === 0 ? 3 : 1,
  }));
}

function scoresOf(model, rows, outputs = 1) {
  const scores = new Float64Array(rows.length * outputs);
  model.learnBatch({ ...toBatch(rows), weights: rows.map(({ weight = 1 }) => weight) }, scores);
  return [...scores];
}

const largestGap = (a, b) => Math.max(...a.map((value, i) => Math.abs(value - b[i])));

const SHAPES = [
  { method: "unbounded", capacity: 1 },
  { method: "hashing", width: 50 },
  { method: "truncation", features: 20 },
  { method: "probabilistic-truncation", features: 20 },
  { method: "wm", features: 20, width: 30, depth: 4 },
  { method: "awm", features: 20, width: 50 },
  { method: "awm", features: 20, width: 30, depth: 3 },
];
const SETTINGS = [{}, { loss: "smoothed-hinge", rate: 0.03, l2: 0.05 }, { classes: [0, 1, 2] }];
const forms = SHAPES.flatMap((shape) => SETTINGS.map((own) => ({ ...shape, ...own }))).filter(
  ({ method, classes }) => !(classes && method === "probabilistic-truncation"),
);

test.each(forms)("%j follows the paper", (options) => {
  const rows = untied(250, options.classes ? "classes" : "binary");
  const model = classifier(options);
  const plain = plainDescent(rows, options);
  expect(largestGap(scoresOf(model, rows, plain.models.length), plain.scores)).toBeLessThan(1e-4);
  for (const [k, { held, read, query = read }] of plain.models.entries()) {
    const top = model.top(1000, options.classes?.[k]);
    if (held) expect(new Set(top.map(({ id }) => id))).toEqual(new Set(held.keys()));
    for (const { id, weight } of top) expect(weight).toBeCloseTo(query(id), 4);
  }
});

test("wm's heap ends with the ids that its sketch finds heaviest", () => {
  const rows = stream(1500);
  const [sketched, exact] = ["wm", "unbounded"].map((method) =>
    learnAll(classifier({ method }), rows).top(16),
  );
  expect(new Set(sketched.map(({ id }) => id))).toEqual(new Set(exact.map(({ id }) => id)));
});

test("strong hashing stays close to AdaGrad with exact cells", () => {
  const rows = stream(1000).map((row) => ({ ...row, values: row.ids.map(() => 1) }));
  const ours = scoresOf(classifier({ method: "hashing", variant: "strong", width: 500 }), rows);
  const plain = plainAdaGrad(rows, 500);
  const squares = (values) => values.reduce((sum, value) => sum + value ** 2, 0);
  expect(squares(ours.map((score, i) => score - plain[i])) / squares(plain)).toBeLessThan(0.03);
  expect(refusal(() => plan({ method: "hashing", variant: "strong", l2: 0.1 })).code).toBe(
    "INVALID_OPTION",
  );
});

test.each(["awm", "wm"])("%s's kernel agrees with JS when the scale is folded in", (method) => {
  // The first step leaves a scale just above the least, so it is folded in a few steps later.
  const options = { method, rate: 0.5, l2: 1.999, budget: 1024 };
  const rows = untied(100, "binary");
  const [onWasm, onJs] = ["wasm", "js"].map((engine) => classifier({ ...options, engine }));
  expect(scoresOf(onWasm, rows)).toEqual(scoresOf(onJs, rows));
  expect(onWasm.engine).toBe("wasm");
  expect(onWasm.store.parts.scale[0]).toBeGreaterThan(0.001);
  expectSameBytes(onWasm.save(), onJs.save());
});

test.each([{ width: 7 }, { depth: 64 }, { depth: 1 }, { budget: "64KiB" }])(
  "wm's kernel finds the same shape as JS from %j",
  (shape) => {
    const rows = untied(60, "binary");
    const [onWasm, onJs] = ["wasm", "js"].map((engine) =>
      classifier({ method: "wm", engine, ...shape }),
    );
    expect(scoresOf(onWasm, rows)).toEqual(scoresOf(onJs, rows));
    expectSameBytes(onWasm.save(), onJs.save());
  },
);

test("a size that is given is kept, and the others fill the budget", () => {
  for (const shape of [{ features: 100 }, { width: 100 }]) {
    const { parts, totalBytes } = plan({ method: "awm", budget: 8192, ...shape });
    expect(shape.features ? parts.heapIds : parts.sketch).toBe(400);
    expect(totalBytes).toBeGreaterThan(8170);
  }
  const tooLarge = { method: "awm", budget: 8192, features: 512, width: 1024 };
  expect(refusal(() => plan(tooLarge)).message).toContain("at least 12364 bytes");
});

describe.each(["space-saving", "count-min"])("%s", (method) => {
  test("learns as unbounded does while every feature fits", () => {
    const rows = untied(200, "binary");
    const plain = plainDescent(rows, { method: "unbounded" });
    const model = classifier({ method, features: 300 });
    expect(largestGap(scoresOf(model, rows), plain.scores)).toBeLessThan(1e-4);
  });

  test("keeps frequent features, even ones that come late, and starts them from zero", () => {
    const model = classifier({ method, features: 6 });
    for (let i = 0; i < 60; i++) model.learn(sparse([100 + (i % 6)]), false);
    for (let i = 0; i < 400; i++) model.learn(sparse([1, 2, 1000 + i]), true);
    const top = model.top(2);
    expect(top.map(({ id }) => id).sort()).toEqual([1, 2]);
    expect(model.top(6).every(({ id, weight }) => (id >= 100 && id < 106) || weight > 0)).toBe(
      true,
    );
  });

  test("halves its counts before they can stall", () => {
    const model = classifier({ method, features: 2, ...(method === "count-min" && { width: 8 }) });
    model.learn(["a"], true);
    const { countWeights, sketch } = model.store.parts;
    countWeights[0] = COUNT_MAX - 1;
    sketch?.fill(COUNT_MAX - 1);
    model.learn(["a"], true);
    model.learn(["a"], true);
    expect(load(model.save()).store.parts.countWeights[0]).toBe(COUNT_MAX / 2 + 1);
  });
});

test("space saving's counts add up to the stream, and bound each true count from above", () => {
  const ids = stream(300).map((row) => row.ids[1] ?? 0);
  const model = classifier({ method: "space-saving", features: 5 });
  for (const id of ids) model.learn(sparse([id]), true);
  const { countIds, countWeights } = model.store.parts;
  expect(countWeights.reduce((a, b) => a + b)).toBe(300);
  for (const [slot, id] of countIds.entries()) {
    expect(countWeights[slot]).toBeGreaterThanOrEqual(ids.filter((each) => each === id).length);
  }
});

describe.each([
  { method: "awm", features: 300 },
  { method: "awm", features: 300, classes: [0, 1, 2], budget: "32KiB" },
  { method: "wm", l2: 0.01 },
  { method: "hashing", l2: 0.01 },
  { method: "hashing", variant: "strong" },
])("merging %j", (options) => {
  const rows = untied(400, options.classes ? "classes" : "binary");
  const shardOf = (from, to, model = classifier(options)) => learnAll(model, rows.slice(from, to));

  test("averages the weights by examples, counting an ancestor once", () => {
    const ancestor = shardOf(0, 100);
    const grown = (from, to) => shardOf(from, to, load(ancestor.save()));
    const shards = [grown(100, 175), grown(175, 400)];
    const merged = load(merge(shards, { ancestor }).save());
    expect(merged.examples).toBe(400);
    const scores = (model) => scoresOf(load(model.save()), rows.slice(0, 1), model.outputs);
    const [first, second] = shards.map(scores);
    const average = first.map((score, k) => 0.25 * score + 0.75 * second[k]);
    expect(largestGap(scores(merged), average)).toBeLessThan(options.variant ? 0.01 : 1e-5);
  });

  test("leaves one model as it was", () => {
    const model = shardOf(0, 200);
    const ids = (each) => each.top(5, options.classes?.[1]).map(({ id }) => id);
    expect(ids(merge([model]))).toEqual(ids(model));
  });
});

test("merging awm sketches the weights that its heap has no room for", () => {
  const shards = [1, 2].map((id) => {
    const model = classifier({ method: "awm", features: 1, l2: 0 });
    model.learn(sparse([id], [id]), true);
    return model;
  });
  const merged = merge(shards);
  expect(merged.top(5)).toEqual([{ id: 2, weight: expect.closeTo(0.05, 6) }]);
  expect(merged.explain(sparse([1]))[0].contribution).toBeCloseTo(0.025, 6);
});
