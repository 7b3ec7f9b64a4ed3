import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { sparse } from "../../src/features/sparse.js";
import { seal } from "../../src/memory/checksum.js";
import { Random } from "../../src/structures/random.js";
import { load, plan } from "../../targets/entries/index.js";
import { registry } from "../../targets/registry.js";
import { expectSameBytes, refusal } from "../support/checks.js";
import { toBatch } from "../support/streams.js";
import { forms } from "./drivers.js";

test("no two methods share a name or a code", () => {
  expect(new Set(registry.map((method) => method.name)).size).toBe(registry.length);
  expect(new Set(registry.map((method) => method.code)).size).toBe(registry.length);
  for (const method of registry) expect(method.options.length).toBeLessThanOrEqual(16);
});

function numbersIn(value) {
  if (typeof value === "number") return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(numbersIn) : [];
}

describe.each(forms)("%s", (_title, method, driver) => {
  const make = (options) => driver.create({ ...driver.options, ...options });
  const planFor = (budget) =>
    plan({
      method: method.name,
      ...driver.options,
      budget,
      ...(driver.task === "regression" && { regression: true }),
    });
  const trained = (options, steps = 400) => {
    const model = make(options);
    driver.feed(model, 0, steps);
    return model;
  };
  const check = (name, body, applies = true) => {
    if (applies && !driver.exempt?.[name]) test(name, body);
  };
  const smallestBudget = () =>
    Number(/at least (\d+) bytes/.exec(refusal(() => make({ budget: 1 })).message)[1]);

  check(
    "names the smallest budget, which works",
    () => {
      const smallest = smallestBudget();
      expect(refusal(() => make({ budget: smallest - 1 })).code).toBe("BUDGET_TOO_SMALL");
      const bytes = trained({ budget: smallest }).save();
      expect(bytes.length).toBeLessThanOrEqual(smallest);
      expectSameBytes(load(bytes).save(), bytes);
    },
    !method.unbounded,
  );

  check(
    "keeps to any budget",
    () => {
      const budgets = fc
        .double({ min: 9, max: 26, noNaN: true })
        .map((power) => Math.floor(2 ** power));
      const smallest = smallestBudget();
      fc.assert(
        fc.property(
          budgets.map((budget) => Math.max(budget, smallest)),
          (budget) => {
            const report = planFor(budget);
            expect(report.totalBytes).toBeLessThanOrEqual(budget);
            expect(Object.values(report.parts).reduce((a, b) => a + b)).toBe(report.totalBytes);
          },
        ),
        { seed: 1, numRuns: 60, examples: [[Math.max(512, smallest)], [2 ** 26]] },
      );
    },
    !method.unbounded,
  );

  check(
    "uses 97% of a budget",
    () => {
      const random = new Random(1);
      const budgets = Array.from({ length: 100 }, () =>
        Math.floor(2 ** (11 + 15 * random.uniform() ** 3)),
      );
      for (const budget of [2048, 2 ** 26, ...budgets].filter(
        (bytes) => bytes >= smallestBudget(),
      )) {
        expect(planFor(budget).totalBytes / budget, `${budget} bytes`).toBeGreaterThanOrEqual(0.97);
      }
    },
    !method.unbounded,
  );

  check("is the size that was planned", () => {
    const model = trained();
    expect(model.save().length).toBe(model.memory().totalBytes);
    if (!method.unbounded) expect(model.memory()).toEqual(planFor(undefined));
  });

  check("gives the same bytes each time, on JS and WASM", () => {
    const model = trained({ seed: 7 });
    expect(model.engine).toBe(method.kernel && !driver.exempt?.kernel ? "wasm" : model.engine);
    const onJs = trained({ seed: 7, engine: "js" });
    expect(onJs.engine).toBe("js");
    expectSameBytes(model.save(), onJs.save());
    expect(driver.read(model)).toEqual(driver.read(onJs));
  });

  check("resumes exactly, with and without a copy", () => {
    const whole = trained();
    for (const copy of [true, false]) {
      const resumed = load(trained({}, 157).save(), { copy });
      driver.feed(resumed, 157, 400);
      expectSameBytes(resumed.save(), whole.save());
      expect(driver.read(resumed)).toEqual(driver.read(whole));
    }
  });

  check("changes nothing when read or refused", () => {
    const model = trained();
    const before = model.save();
    expect(numbersIn(driver.read(model)).every(Number.isFinite)).toBe(true);
    for (const call of driver.refusals(model)) refusal(call);
    expectSameBytes(model.save(), before);
  });

  check("refuses or survives a forged snapshot", () => {
    const bytes = trained({}, 120).save();
    const random = new Random(5);
    let refused = 0;
    for (let round = 0; round < 60; round++) {
      const forged = bytes.slice();
      for (let edits = 1 + random.below(4); edits > 0; edits--) {
        forged[Math.floor(forged.length * random.uniform() ** 2)] = [
          0,
          255,
          127,
          random.below(256),
        ][random.below(4)];
      }
      try {
        const model = load(seal(forged));
        driver.feed(model, 120, 130);
        driver.read(model);
      } catch (error) {
        expect(error.name, error.stack).toBe("KilolearnError");
        refused++;
      }
    }
    expect(refused).toBeGreaterThan(0);
  });

  if (!driver.rows) return;
  const { rows, task } = driver;

  check("learns a batch as it would one by one", () => {
    const weighted = rows
      .slice(0, 600)
      .map((row, i) => ({ ...row, weight: i % 7 === 0 ? 2.5 : 1 }));
    const single = make({ engine: "js" });
    const predictions = weighted.map(({ x, y, weight }) => {
      const predicted = task === "classes" && single.examples === 0 ? undefined : single.predict(x);
      single.learn(x, y, weight);
      return predicted;
    });
    for (const engine of ["wasm", "js"]) {
      const model = make({ engine });
      const results = new Float64Array(3 * weighted.length);
      const mistakes = model.learnBatch(
        { ...toBatch(weighted), weights: weighted.map((row) => row.weight) },
        results,
      );
      expectSameBytes(model.save(), single.save());
      if (task === "regression")
        expect([...results.subarray(0, weighted.length)]).toEqual(predictions);
      else expect(mistakes).toBe(weighted.filter((row, i) => row.y !== predictions[i]).length);
    }
  });

  check("scores a batch as it would predict, and learns nothing", () => {
    const model = trained();
    const before = model.save();
    const { labels: _, ...batch } = toBatch(rows.slice(400, 460));
    const scores = model.scoreBatch(batch);
    expectSameBytes(model.save(), before);
    for (const [i, { x, y }] of rows.slice(400, 460).entries()) {
      const expected = new Float64Array(model.outputs);
      load(before).learnBatch(toBatch([{ ...rows[400 + i], y }]), expected);
      expect(scores.subarray(i * model.outputs, (i + 1) * model.outputs)).toEqual(expected);
      if (task === "regression") expect(scores[i]).toBe(model.predict(x));
    }
  });

  check("learns nothing from a batch whose nameOf fails", () => {
    const [model, untouched] = [0, 1].map(() => trained({ names: 256 }, 1));
    const batch = toBatch(rows.slice(1, 300));
    const broken = () => {
      throw new Error("no such id");
    };
    for (const nameOf of ["name", broken]) {
      expect(refusal(() => model.learnBatch({ ...batch, nameOf })).code).toBe("INVALID_EXAMPLE");
    }
    expect(model.classes).toEqual(untouched.classes);
    for (const each of [model, untouched]) driver.feed(each, 1, 100);
    expectSameBytes(model.save(), untouched.save());
  });

  check("stays finite on extreme values and empty examples", () => {
    const extremes = [5e19, 1e-30, -3e38, 3e38, 1e-44, 1];
    const wild = rows.slice(0, 300).map((row, i) => {
      const ids = i % 50 === 0 ? [] : [...row.ids, 4294967295];
      const values = ids.map((_, j) => extremes[(i + (i % 3) * j) % extremes.length]);
      return { ids, values, x: sparse(ids, values), y: row.y };
    });
    const [model, onJs] = ["wasm", "js"].map((engine) => {
      const each = make({ engine });
      each.learnBatch({ ...toBatch(wild), weights: wild.map((_, i) => [1, 1e6, 1e-6][i % 3]) });
      return each;
    });
    expectSameBytes(model.save(), onJs.save());
    expect(numbersIn(driver.read(load(model.save()))).every(Number.isFinite)).toBe(true);
  });

  check("learns", () => {
    const model = make({ budget: "32KiB" });
    model.learnBatch(toBatch(rows.slice(0, 1200)));
    const held = rows.slice(1200);
    const loss = (predict) =>
      held.reduce(
        (sum, { x, y }) => sum + (task === "regression" ? (predict(x) - y) ** 2 : predict(x) !== y),
        0,
      );
    const constants =
      task === "regression"
        ? [held.reduce((sum, row) => sum + row.y, 0) / held.length]
        : model.classes;
    const baseline = Math.min(...constants.map((constant) => loss(() => constant)));
    expect(loss((x) => model.predict(x))).toBeLessThan(0.6 * baseline);
  });
});
