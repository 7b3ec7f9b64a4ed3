import { describe, expect, test } from "vitest";
import { cautions } from "../../src/analysis/sweep/report/wording.js";
import { choose } from "../../src/analysis/sweep/rows.js";
import { classifier, methods, regressor, sweep, text } from "../../targets/entries/index.js";
import { learnAll, onlineError, stream, toBatch } from "../support/streams.js";

const rows = stream(600);
const examplesOf = (each) => each.map(({ x, y }) => ({ input: x, label: y }));
const examples = examplesOf(rows);
const SMALL = { budgets: [512, "2KiB"], seeds: 2, referenceBudget: "1MiB" };

const find = (result, name, budgetBytes) =>
  result.rows.find((row) => row.name === name && row.budgetBytes === budgetBytes);

/** The result without what depends on the clock or on the memory allowed. */
function figures(result) {
  const varying = ["learnMs", "examplesPerSecond", "passes"];
  return JSON.stringify(result, (key, value) => (varying.includes(key) ? undefined : value));
}

/** The paper's formula, over whole vectors. */
function plainRecovery(model, reference, count) {
  const vector = (top) => new Map(top.map(({ id, label, weight }) => [`${label} ${id}`, weight]));
  const truth = vector(reference.top(Number.POSITIVE_INFINITY));
  const distance = (estimate) => {
    const keys = [...new Set([...truth.keys(), ...estimate.keys()])];
    return Math.hypot(...keys.map((key) => (estimate.get(key) ?? 0) - (truth.get(key) ?? 0)));
  };
  return distance(vector(model.top(count))) / distance(vector(reference.top(count)));
}

describe("each figure is that of a model trained alone", () => {
  test("for two classes", async () => {
    const options = { ...SMALL, seeds: [4, 9, 2], methods: ["packed", "awm", "unbounded"] };
    const result = await sweep(examples, { ...options, options: { rate: 0.5 }, recoveryTop: 20 });
    expect(result.rows).toHaveLength(5);
    for (const { method, budgetBytes, runs, error, totalBytes, top } of result.rows) {
      for (const { seed, errorRate, recovery } of runs) {
        const model = classifier({ method, budget: budgetBytes ?? undefined, seed, rate: 0.5 });
        expect(errorRate).toBe(onlineError(model, rows));
        expect(totalBytes).toBe(model.save().length);
        if (seed === 4) expect(top).toEqual(model.top(10));
        const unlimited = method === "packed" ? { budget: "1MiB", seed } : { method: "unbounded" };
        const reference = learnAll(classifier({ ...unlimited, rate: 0.5 }), rows);
        expect(recovery).toBeCloseTo(plainRecovery(model, reference, 20), 9);
      }
      const [min, median, max] = runs.map((run) => run.errorRate).sort((a, b) => a - b);
      expect(error).toEqual({ min, median, max });
    }
    expect(find(result, "unbounded", null).recovery.max).toBe(1);
    expect(find(result, "awm", 512).recovery.min).toBeGreaterThan(1);
    expect(result.features).toBe(new Set(rows.flatMap((row) => row.ids)).size);
    const positives = rows.filter((row) => row.y).length;
    expect(result.baseline).toBe(Math.min(positives, 600 - positives) / 600);
  });

  test("for many classes", async () => {
    const many = stream(600, { task: "classes" });
    const options = { ...SMALL, seeds: 1, methods: ["awm"], classesMax: 3 };
    const [run] = find(await sweep(examplesOf(many), options), "awm", 2048).runs;
    const model = classifier({ method: "awm", budget: 2048, classesMax: 3 });
    expect(run.errorRate).toBe(model.learnBatch(toBatch(many)) / 600);
    const reference = learnAll(classifier({ method: "unbounded", classesMax: 3 }), many);
    expect(run.recovery).toBeCloseTo(plainRecovery(model, reference, 128), 9);
  });

  test("for regression", async () => {
    const numbers = stream(600, { task: "regression" });
    const result = await sweep(examplesOf(numbers), { ...SMALL, regression: true, within: "10%" });
    const model = regressor({ budget: 512 });
    const errors = numbers.map(({ x, y }, i) => {
      const error = i === 0 ? 0 : model.predict(x) - y;
      model.learn(x, y);
      return error;
    });
    const rootMean = (each) => Math.hypot(...each) / Math.sqrt(600);
    const mean = numbers.reduce((sum, { y }) => sum + y, 0) / 600;
    expect(result.metric).toBe("rmse");
    expect(result.rows.filter((row) => row.status === "unsupported")).toEqual([]);
    expect(find(result, "packed", 512).runs[0].rmse).toBeCloseTo(rootMean(errors), 9);
    expect(result.baseline).toBeCloseTo(rootMean(numbers.map(({ y }) => y - mean)), 9);
    expect(result.errorMax).toBeCloseTo(1.1 * result.best.error.median, 9);
  });

  test("for records with weights, fields and names", async () => {
    const records = Array.from({ length: 200 }, (_, i) => ({
      input: { note: text(i % 3 ? "all fine" : "call me"), zip: 1000 + (i % 7), hour: i % 24 },
      label: i % 3 ? "ham" : "spam",
      weight: 1 + (i % 2),
    }));
    const options = { classes: ["ham", "spam"], fields: { zip: "category" }, names: true };
    const model = classifier({ ...options, budget: 2048 });
    for (const { input, label, weight } of records) model.learn(input, label, weight);
    const result = await sweep(records, { ...SMALL, ...options, methods: ["packed"] });
    expect(find(result, "packed", 2048).top.slice(0, 4)).toEqual(model.top(4));
    expect(model.top(1)[0].name).toContain("note");
    expect(result.recoveryTop).toBe(6);
  });
});

describe("passes", () => {
  const options = { ...SMALL, methods: ["packed", "awm", "unbounded"] };
  function* once() {
    yield* examples;
  }

  test("are as few as memory allows, and change no figure", async () => {
    let readings = 0;
    async function* batches() {
      readings++;
      for (let i = 0; i < 600; i += 250) yield toBatch(rows.slice(i, i + 250));
    }
    const whole = await sweep(batches, options);
    expect([whole.passes, readings]).toEqual([1, 1]);
    const tight = await sweep(batches, { ...options, memory: "2.5MiB" });
    expect([tight.passes, readings]).toEqual([2, 3]);
    expect(figures(tight)).toBe(figures(whole));
    const mixed = [...examples.slice(0, 9), toBatch(rows.slice(9, 99)), ...examples.slice(99)];
    expect(figures(await sweep(mixed, { ...options, memory: 1 }))).toBe(figures(whole));
  });

  test("are one for a stream, with smaller references, or are refused before it is read", async () => {
    const data = once();
    const tooLittle = sweep(data, { ...options, memory: "1MiB" });
    await expect(tooLittle).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
    const result = await sweep(data, { ...options, referenceBudget: "32MiB", memory: "5MiB" });
    expect(result.passes).toBe(1);
    expect(figures(result)).toBe(figures(await sweep(examples, options)));
  });

  test("refuse data that changes between them", async () => {
    const data = once();
    await expect(sweep(() => data, { ...options, memory: 1 })).rejects.toThrow(
      "600 examples, then 0",
    );
  });
});

describe("what cannot be measured is shown", () => {
  test("a task that a method lacks, and a budget that it does not fit", async () => {
    const numbers = examplesOf(stream(50, { task: "regression" }));
    const options = { ...SMALL, methods: ["packed", "awm"], budgets: [64, 1024], regression: true };
    const result = await sweep(numbers, options);
    expect(result.rows.map((row) => row.status)).toEqual([
      "too-small",
      "ok",
      "unsupported",
      "unsupported",
    ]);
    expect(result.rows[0].reason).toMatch(/at least \d+ bytes/);
  });

  test.each([
    [{ methods: ["hashing"] }, "keeps no ids"],
    [{ methods: ["net"] }, "not linear"],
    [{ methods: ["packed"], referenceBudget: "8KiB" }, "no room for every feature"],
    [{ methods: ["packed"], referenceBudget: 64 }, "cannot run"],
    [{ methods: ["awm"], recoveryTop: 5000 }, "no more than 5000 weights"],
  ])("no recovery error with %j", async (options, reason) => {
    const [row] = (await sweep(examples, { ...SMALL, ...options })).rows;
    expect(row).toMatchObject({ status: "ok", recovery: null });
    expect(row.reason).toContain(reason);
  });
});

test("every sparse method runs, and recovers its reference when it has room", async () => {
  const few = examplesOf(stream(300, { features: 100 }));
  const result = await sweep(few, { ...SMALL, methods: "all", budgets: ["256KiB"], seeds: 1 });
  const sparse = methods().filter(({ tasks }) => tasks.length > 0);
  expect(result.rows.map((row) => row.method)).toEqual(sparse.map(({ method }) => method));
  for (const { method, recovery } of result.rows) {
    if (!["hashing", "net"].includes(method)) expect(recovery?.max, method).toBeLessThan(1.01);
  }
});

test.each([0, 0.02, 0.5])(
  "the smallest within %d is the first that comes so close",
  async (within) => {
    const options = { ...SMALL, budgets: [256, 512, 4096], methods: ["awm", "packed"], within };
    const { rows: all, best, smallest, errorMax } = await sweep(examples, options);
    const ran = all.filter((row) => row.status === "ok");
    expect(best.error.median).toBe(Math.min(...ran.map((row) => row.error.median)));
    expect(errorMax).toBe(best.error.median + within);
    const close = ran.filter((row) => row.error.median <= errorMax);
    expect(smallest.budgetBytes).toBe(Math.min(...close.map((row) => row.budgetBytes)));
    const rivals = close.filter((row) => row.budgetBytes === smallest.budgetBytes);
    expect(smallest.error.median).toBe(Math.min(...rivals.map((row) => row.error.median)));
  },
);

test("how far the targets lie from 0 changes no figure of a regression", async () => {
  const sweepAround = (level) => {
    const prices = Array.from({ length: 2000 }, (_, i) => {
      const open = (37 * i) % 700;
      return { input: { open }, label: level + open + (i % 11) };
    });
    return sweep(prices, { ...SMALL, methods: ["packed"], regression: true });
  };
  const [near, far] = [await sweepAround(0), await sweepAround(17000)];
  expect(far.best.error.median).toBeCloseTo(near.best.error.median, 1);
  expect(far.best.error.median).toBeLessThan(far.baseline / 4);
});

describe("a method that names no features", () => {
  const row = (method, budgetBytes, median, spread = 0) => ({
    ...{ name: method, method, budgetBytes, status: "ok", runs: [{ examples: 10000 }] },
    error: { median, min: median - spread, max: median + spread },
  });
  const hashed = row("hashing", 1024, 0.1);

  test.each([
    ["a gain that the sample could give", "errorRate", [row("packed", 1024, 0.105)], 1],
    ["a gain that a seed could give", "errorRate", [row("packed", 1024, 0.108, 0.009)], 1],
    ["a clear gain", "errorRate", [row("packed", 1024, 0.108)], 0],
    ["a gain in RMSE within noise", "rmse", [row("packed", 1024, 0.1009)], 1],
    ["being close by luck", "rmse", [row("packed", 1024, 0.1012), row("packed", 2048, 0.1)], 2],
    ["needing fewer bytes", "errorRate", [row("packed", 1024, 0.2), row("packed", 2048, 0.1)], 0],
    ["being the only one close", "rmse", [row("packed", 1024, 0.1012)], 0],
  ])("with %s", (_, metric, rivals, chosen) => {
    const all = [hashed, ...rivals];
    const choice = choose(all, metric, 0.01);
    expect(choice.smallest).toBe(all[chosen]);
    const said = cautions({ ...choice, metric, baseline: 1, rows: all }).join();
    expect(said.includes("names no features")).toBe(chosen > 0);
  });
});

test("there is no smallest when only the unbounded model is good enough", async () => {
  const options = { methods: ["truncation", "unbounded"], budgets: [128], within: 0 };
  expect(await sweep(examples, options)).toMatchObject({
    best: { name: "unbounded" },
    smallest: null,
  });
});

test.each([
  [{ budget: 512 }, "INVALID_OPTION"],
  [{ budgets: [] }, "INVALID_OPTION"],
  [{ budgets: ["lots"] }, "INVALID_OPTION"],
  [{ budgets: [8], methods: ["packed"] }, "BUDGET_TOO_SMALL"],
  [{ seeds: 0 }, "INVALID_OPTION"],
  [{ within: 1 }, "INVALID_OPTION"],
  [{ within: "-1%" }, "INVALID_OPTION"],
  [{ methods: "packed" }, "INVALID_OPTION"],
  [{ methods: [null] }, "INVALID_OPTION"],
  [{ methods: ["best"] }, "UNKNOWN_METHOD"],
  [{ methods: [{ method: "packed", budget: 512 }] }, "INVALID_OPTION"],
  [{ methods: ["packed"], options: { depth: 2 } }, "INVALID_OPTION"],
  [{ methods: ["awm"], regression: true }, "UNSUPPORTED"],
  [null, "INVALID_OPTION"],
])("the options %j are refused", async (options, code) => {
  await expect(sweep(examples, options)).rejects.toMatchObject({ code });
});

test.each([
  [[], "MALFORMED_INPUT"],
  ["data.csv", "INVALID_EXAMPLE"],
  [[{ x: ["a"], y: true }], "INVALID_EXAMPLE"],
  [[{ labels: null }], "INVALID_EXAMPLE"],
  [[{ input: ["a"], label: "spam" }], "INVALID_LABEL"],
])("the data %j is refused", async (data, code) => {
  await expect(sweep(data, { ...SMALL, methods: ["packed"] })).rejects.toMatchObject({ code });
});
