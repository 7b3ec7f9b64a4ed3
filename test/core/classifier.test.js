import { describe, expect, test } from "vitest";
import {
  classifier,
  load,
  plan,
  regressor,
  sharedMemoryBytes,
  sparse,
  text,
} from "../../targets/entries/index.js";
import { expectSameBytes, refusal } from "../support/checks.js";
import { learnAll, stream, toBatch } from "../support/streams.js";

const logOdds = (probability) => Math.log(probability / (1 - probability));

describe("options", () => {
  test.each([
    [8192, 8192],
    ["8KiB", 8192],
    ["8 kib", 8192],
    ["8KB", 8000],
    ["1.5MiB", 1572864],
    ["512B", 512],
    ["600", 600],
  ])("a budget of %j is %i bytes", (budget, bytes) => {
    expect(plan({ budget }).budgetBytes).toBe(bytes);
  });

  test.each([
    [{ budget: "8 kilos" }, "INVALID_OPTION", /budget is "8 kilos"/],
    [{ budget: "constructor" }, "INVALID_OPTION", /budget/],
    [{ budget: 1000.5 }, "INVALID_OPTION", /whole bytes/],
    [{ budget: "2GiB" }, "LIMIT_EXCEEDED", /1GiB/],
    [{ budget: 100 }, "BUDGET_TOO_SMALL", /at least \d+ bytes/],
    [{ method: "svm" }, "UNKNOWN_METHOD", /packed/],
    [{ learningRate: 1 }, "INVALID_OPTION", /no option "learningRate".*rate/],
    [{ rate: "1" }, "INVALID_OPTION", /rate is "1"/],
    [{ seed: -1 }, "INVALID_OPTION", /seed/],
    [{ engine: "gpu" }, "INVALID_OPTION", /wasm, js/],
    [{ classes: ["a", "a"] }, "INVALID_OPTION", /different/],
    [{ classes: ["a", "b", "c"], classesMax: 2 }, "INVALID_OPTION", /at least 3/],
    [{ method: "olsf", classesMax: 3 }, "UNSUPPORTED", /many classes/],
    ["8KiB", "INVALID_OPTION", /give an object/],
  ])("%j is refused", (options, code, message) => {
    expect(refusal(() => classifier(options))).toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });

  test("the smallest budget that a refusal names leaves room for names", () => {
    const options = { classesMax: 20, names: true };
    const budget = Number(
      /at least (\d+)/.exec(refusal(() => plan({ ...options, budget: 512 })).message)[1],
    );
    for (const more of [0, 4, 12, 100])
      expect(plan({ ...options, budget: budget + more }).parts.names).toBeGreaterThanOrEqual(64);
    expect(plan({ ...options, budget: "16KiB" }).parts.names).toBeGreaterThanOrEqual(2048);
  });

  test("a default that is spelled out changes nothing", () => {
    expectSameBytes(
      classifier({ budget: "8KiB", method: "packed", seed: 1, rate: 1 }).save(),
      classifier().save(),
    );
  });
});

describe("labels", () => {
  const rows = stream(100);

  test("the three ways to write two classes give the same bytes", () => {
    const [booleans, ...others] = [
      [false, true],
      [0, 1],
      [-1, 1],
    ].map((pair) =>
      learnAll(
        classifier(),
        rows.map(({ x, y }) => ({ x, y: pair[Number(y)] })),
      ).save(),
    );
    for (const bytes of others) expectSameBytes(bytes, booleans);
  });

  test("a third label is refused by name", () => {
    expect(refusal(() => classifier().learn(["a"], 2)).message).toMatch(/label 2 /);
    expect(
      refusal(() => classifier({ classes: ["ham", "spam"] }).learn(["a"], "eggs")).message,
    ).toMatch(/"eggs".*"ham", "spam"/);
  });

  test("of two named classes the second is the positive one", () => {
    const model = classifier({ classes: ["ham", "spam"] });
    for (let i = 0; i < 20; i++) model.learn([i % 2 ? "win" : "lunch"], i % 2 ? "spam" : "ham");
    expect(model.predict(["lunch"])).toBe("ham");
    expect(model.probability(["win"])).toBeGreaterThan(0.8);
    expect(model.probability(["win"], "ham")).toBeCloseTo(1 - model.probability(["win"]), 12);
    expect(model.top(1, "ham")[0].weight).toBe(-model.top(1)[0].weight);
  });

  test("classes appear up to the maximum, and survive a save", () => {
    let model = classifier({ classesMax: 4, names: true });
    expect(refusal(() => model.predict(["a"])).message).toMatch(/no class has appeared/);
    for (const [count, label] of ["red", 7, true, "зелёный"].entries()) {
      for (let i = 0; i < 10; i++)
        for (const each of [...model.classes.slice(0, count), label])
          model.learn([`about ${each}`], each);
      model = load(model.save());
      expect(model.predict([`about ${label}`])).toBe(label);
      expect([...model.probabilities(["about red"]).values()].reduce((a, b) => a + b)).toBeCloseTo(
        1,
        12,
      );
    }
    expect(model.top(10, 7).find(({ weight }) => weight > 0).name).toBe("about 7");
    expect(model.top(3).every(({ label }) => model.classes.includes(label))).toBe(true);
    expect(refusal(() => model.learn(["a"], "fifth")).code).toBe("INVALID_LABEL");
  });

  test("a refused call admits no class", () => {
    const model = classifier({ classesMax: 3 });
    refusal(() =>
      model.learnBatch({ ids: [], offsets: [0, 0, 0, 0, 0], labels: ["a", "b", "c", "d"] }),
    );
    refusal(() => model.probability(["x"], "a"));
    refusal(() => model.learn(["x"], "a", 0));
    expect(refusal(() => model.learn(["x"], "long".repeat(20))).message).toMatch(/labelBytes/);
    expect(model.classes).toEqual([]);
    expectSameBytes(model.save(), classifier({ classesMax: 3 }).save());
  });

  test("weights lift a rare class", () => {
    const recalled = (weight) => {
      const model = classifier();
      for (let i = 0; i < 2000; i++)
        model.learn([i % 4 === 0 ? "hint" : "plain"], i % 20 === 0, i % 20 === 0 ? weight : 1);
      return model.predict(["hint"]);
    };
    expect([recalled(1), recalled(19)]).toEqual([false, true]);
  });
});

describe("top and explain", () => {
  function trained(options) {
    const model = classifier(options);
    for (const { ids, y } of stream(2000))
      model.learn({ body: text(ids.map((id) => `w${id}`).join(" ")) }, y);
    return model;
  }

  test("top features keep their names across a save, inside the budget", () => {
    const model = load(trained({ names: 400 }).save());
    expect(model.memory()).toMatchObject({ totalBytes: 8192, parts: { names: 400 } });
    const top = model.top(10);
    expect(top.map(({ weight }) => Math.abs(weight))).toEqual(
      top.map(({ weight }) => Math.abs(weight)).sort((a, b) => b - a),
    );
    for (const { id, name } of top) {
      expect(name).toMatch(/^body:w\d\d?$/);
      expect(model.explain({ body: text(name.slice(5)) })[0].id).toBe(id);
    }
  });

  test("without the names option they are plainly ids", () => {
    expect(Object.keys(trained().top(1)[0])).toEqual(["id", "weight"]);
  });

  test("a batch can name its features, and a long name is cut", () => {
    const model = classifier({ names: "4KiB" });
    model.learnBatch({
      ...toBatch(stream(500)),
      nameOf: (id) => `${id} `.repeat(id % 2 ? 1 : 100),
    });
    for (const { id, name } of load(model.save()).top(10)) {
      expect(name).toMatch(id % 2 ? `${id} ` : new RegExp(`^${id} .{80,92}…$`));
    }
  });

  test("contributions add up to the score, less one constant", () => {
    const rows = stream(500);
    const model = learnAll(classifier({ budget: 1024 }), rows);
    const rest = rows
      .slice(0, 20)
      .map(
        ({ x }) =>
          logOdds(model.probability(x)) -
          model.explain(x).reduce((sum, { contribution }) => sum + contribution, 0),
      );
    for (const constant of rest) expect(constant).toBeCloseTo(rest[0], 6);
  });

  test("a regressor's are in the target's units", () => {
    const model = regressor();
    for (let i = 0; i < 600; i++) model.learn([i % 2 ? "large" : "small"], i % 2 ? 9000 : 1000);
    const [large, small] = ["large", "small"].map(
      (token) => model.explain([token])[0].contribution,
    );
    expect((large - small) / 8000).toBeCloseTo(1, 1);
  });
});

test("a million distinct tokens leave the model and the shared memory as they were", () => {
  const model = classifier({ names: true });
  const tokens = (first) => Array.from({ length: 100 }, (_, i) => `t${first + i}`);
  model.learn(tokens(0), true);
  const before = [model.memory(), sharedMemoryBytes()];
  for (let first = 0; first < 1e6; first += 100) model.learn(tokens(first), first % 200 === 0);
  expect([model.memory(), sharedMemoryBytes()]).toEqual(before);
});

test("models that take turns on the shared kernel do not disturb each other", () => {
  const rows = stream(200, { nonZeros: 200 });
  const models = [{ budget: 2048 }, { method: "awm" }, { seed: 2 }];
  const together = models.map((options) => classifier(options));
  for (const { x, y } of rows) for (const model of together) model.learn(x, y);
  models.forEach((options, i) => {
    expectSameBytes(
      together[i].save(),
      learnAll(classifier({ ...options, engine: "js" }), rows).save(),
    );
  });
  expect(together[0].predict(sparse([]))).toBeTypeOf("boolean");
});

test.each([2, 3])("with one of %i classes seen, every call is sure of it", (classesMax) => {
  const model = classifier({ classesMax });
  model.learn(["a"], "first");
  expect([...model.probabilities(["b"])]).toEqual([["first", 1]]);
  expect([model.predict(["b"]), model.probability(["b"], "first")]).toEqual(["first", 1]);
  expect(model.scoreBatch({ ids: [1], offsets: [0, 1] }).at(-1)).toBe(Number.NEGATIVE_INFINITY);
});
