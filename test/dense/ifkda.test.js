import { expect, test } from "vitest";
import { range } from "../../bench/lib/dense-generators.js";
import { batchFkda } from "../../bench/lib/dense-references.js";
import { Random } from "../../src/structures/random.js";
import { ifkda, load } from "../../targets/entries/index.js";
import { expectSameBytes, refusal } from "../support/checks.js";

function cluster(axis, count, seed = axis + 1) {
  const random = new Random(seed);
  return range(count).map(() => range(6).map((j) => (j === axis ? 10 : 0) + random.normal()));
}

test.each([undefined, 150])("equals batch FKDA at a bandwidth of %s", (bandwidth) => {
  const model = ifkda({ bandwidth, standardise: !bandwidth });
  const rows = [];
  for (const [step, y] of [0, 1, 0, 2, 1, 3, 3, 0].entries()) {
    const xs = cluster(y, 8, 10 + step);
    if (step % 2) model.learnChunk(xs, y);
    else for (const x of xs) model.learn(x, y);
    rows.push(...xs.map((x) => ({ x, y })));
    const [probe] = cluster(step % 5, 1);
    const expected = batchFkda(rows, bandwidth)(probe);
    expect(model.project(probe)).toEqual(expected.map((value) => expect.closeTo(value, 9)));
  }
});

test("adds novel classes until it is full, then only flags them", () => {
  const model = ifkda({ dimension: 6, classesMax: 4, standardise: false });
  model.learnChunk(cluster(0, 30), "a");
  model.learnChunk(cluster(1, 30), "novel-1");
  expect(model.observe(cluster(0, 1, 9)[0])).toEqual({ label: "a", novel: false });
  expect(model.observeChunk(cluster(2, 10))).toEqual({ label: "novel-2", novel: true });
  expect(model.observe(cluster(3, 1)[0])).toEqual({ label: "novel-3", novel: true });
  expect(load(model.save()).predict(cluster(2, 1, 9)[0])).toBe("novel-2");
  const before = model.save();
  expect(model.observeChunk(cluster(4, 10))).toEqual({ label: undefined, novel: true });
  expectSameBytes(model.save(), before);
});

test("starts from nothing without labels", () => {
  const model = ifkda();
  expect(refusal(() => model.predict([1, 2])).code).toBe("UNSUPPORTED");
  expect(model.observe([1, 2])).toEqual({ label: "novel-1", novel: true });
  expect(model.observe([1, 2])).toEqual({ label: "novel-1", novel: false });
});

test.each([0, 1e-9, 1e-4, 0.05])("centres %s apart do not break it, and may part later", (gap) => {
  const model = ifkda({ standardise: false });
  for (const axis of [0, 1, 2]) model.learnChunk(cluster(axis, 30), axis);
  model.learnChunk(
    cluster(0, 30).map((x) => x.with(4, x[4] + gap)),
    "twin",
  );
  for (const axis of [0, 1, 2]) {
    for (const x of cluster(axis, 10, 7)) {
      const { label, novel } = model.detect(x);
      expect([label === "twin" ? 0 : label, novel]).toEqual([axis, false]);
    }
  }
  expect(model.detectChunk(cluster(5, 10)).novel).toBe(true);
  model.learnChunk(cluster(3, 300), "twin");
  expect(model.detect(cluster(3, 1, 7)[0])).toMatchObject({ label: "twin", novel: false });
});
