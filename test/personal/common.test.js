import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { seal } from "../../src/memory/checksum.js";
import { Random } from "../../src/structures/random.js";
import { load, plan, sparse } from "../../targets/entries/index.js";
import { expectSameBytes, refusal } from "../support/checks.js";
import { learnAll, stream, toBatch } from "../support/streams.js";
import { answersOf, baseFor, errorOn, TASKS } from "./people.js";

// The checks of test/common, for models that need a base.

const GOLDEN = "test/personal/golden.json";
const golden = JSON.parse(readFileSync(GOLDEN, "utf8"));
const FORMS = Object.keys(TASKS).flatMap((task) =>
  ["packed", "net"].map((method) => [task, method]),
);
const toText = (model) => Buffer.from(model.save()).toString("base64");
const toBytes = (text) => new Uint8Array(Buffer.from(text, "base64"));

describe.each(FORMS)("a personal part for %s on %s", (task, method) => {
  const { make, own } = TASKS[task];
  const base = baseFor(task, method);
  const held = own.slice(200);
  const trained = (count, options) =>
    learnAll(make({ base, budget: 1024, ...options }), own.slice(0, count));
  const expectFinite = (model) => {
    const numbers = [
      ...answersOf(model, held.slice(0, 3)).flat(),
      ...model.top().map(({ weight }) => weight),
      ...model.explain(held[0].x).map(({ contribution }) => contribution),
    ];
    expect(numbers.every(Number.isFinite)).toBe(true);
  };

  test("starts as its base exactly, and then halves its error", () => {
    expect(answersOf(trained(0), held)).toEqual(answersOf(base, held));
    expect(trained(0).explain(own[0].x)).toEqual(base.explain(own[0].x));
    expect(errorOn(trained(200), held)).toBeLessThan(errorOn(base, held) / 2);
  });

  test("goes by its base's method, whichever was asked for, and can be made again from that", () => {
    const model = trained(20);
    expect([model.method, load(model.save(), { base }).method]).toEqual([method, method]);
    expect(model.options).toEqual({ rate: 1, halfLife: 0, loss: "auto" });
    for (const options of [{ method: "packed" }, { method: "net" }, { method, ...model.options }])
      expectSameBytes(trained(20, options).save(), model.save());
  });

  test("names the smallest budget, which works, and is the size that was planned", () => {
    const smallest = Number(
      /at least (\d+)/.exec(refusal(() => trained(0, { budget: 1 })).message)[1],
    );
    for (const budget of [smallest, 1000, 20001]) {
      const model = trained(100, { budget });
      expect(model.save().length).toBe(budget & ~3);
      expect(plan({ base, budget, regression: task === "regression" })).toEqual(model.memory());
      expectFinite(load(model.save(), { base }));
    }
  });

  test.each([{}, { halfLife: 40, rate: 2, names: 128 }])("resumes exactly with %j", (options) => {
    const whole = trained(200, options).save();
    for (const [copy, engine] of [
      [true, "wasm"],
      [false, "js"],
    ]) {
      const resumed = load(trained(77, options).save(), { base: base.save(), copy, engine });
      expectSameBytes(learnAll(resumed, own.slice(77, 200)).save(), whole);
    }
  });

  test("changes nothing when read or refused, and never its base", () => {
    const baseBytes = base.save();
    const model = trained(60);
    const before = model.save();
    expectFinite(model);
    refusal(() => model.learn({ a: Number.NaN }, own[0].y));
    refusal(() => model.learn(own[0].x, "another"));
    refusal(() => model.learn(own[0].x, own[0].y, -1));
    expectSameBytes(model.save(), before);
    expectSameBytes(base.save(), baseBytes);
  });

  test("learns a batch as it would one by one, on extreme values too", () => {
    const extremes = [5e19, 1e-30, -3e38, 3e38, 1e-44, 1];
    const rows = stream(150).map(({ ids }, i) => {
      const values = ids.map((_, j) => (i < 100 ? 1000 + j : extremes[(i + j) % extremes.length]));
      return { ids, values, x: sparse(ids, values), y: own[i].y };
    });
    const weights = rows.map((_, i) => [1, 1e6, 1e-6][i % 3]);
    const [single, batched] = [trained(0), trained(0)];
    const expected = rows.flatMap((row, i) => {
      const scores = [...single.scoreBatch(toBatch([row]))];
      single.learn(row.x, row.y, weights[i]);
      return scores;
    });
    const scores = new Float64Array(expected.length);
    batched.learnBatch({ ...toBatch(rows), weights }, scores);
    expect([...scores]).toEqual(expected);
    expectSameBytes(batched.save(), single.save());
    expectFinite(load(batched.save(), { base }));
  });

  test("refuses or survives a forged snapshot", () => {
    const bytes = trained(80, { halfLife: 16 }).save();
    const random = new Random(5);
    const outcomes = new Set();
    for (let round = 0; round < 250; round++) {
      const forged = bytes.slice();
      for (let edits = 1 + random.below(4); edits > 0; edits--) {
        const at = Math.floor(forged.length * random.uniform() ** 2);
        forged[at] = [0, 255, 127, random.below(256)][random.below(4)];
      }
      try {
        const model = learnAll(load(seal(forged), { base }), own.slice(80, 84));
        expectFinite(model);
        outcomes.add("survived");
      } catch (error) {
        expect(error.name, error.stack).toBe("KilolearnError");
        outcomes.add(error.code);
      }
    }
    expect([...outcomes]).toEqual(expect.arrayContaining(["survived", "SNAPSHOT_INCONSISTENT"]));
  });

  // `RECORD_GOLDEN=1` records a form that is missing. Released ones are never recorded again.
  test("continues from its golden snapshot", () => {
    const title = `${task} ${method}`;
    if (process.env.RECORD_GOLDEN && !golden[title]) {
      golden[title] = {
        base: toText(base),
        snapshot: toText(trained(100, { budget: 768 })),
        answers: answersOf(trained(100, { budget: 768 }), held.slice(0, 2)),
        continued: toText(trained(200, { budget: 768 })),
      };
      writeFileSync(GOLDEN, `${JSON.stringify(golden, null, 2)}\n`);
    }
    const recorded = golden[title];
    const model = load(toBytes(recorded.snapshot), { base: toBytes(recorded.base) });
    expect(answersOf(model, held.slice(0, 2))).toEqual(recorded.answers);
    expect(toText(learnAll(model, own.slice(100, 200)))).toBe(recorded.continued);
  });
});
