import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { classifier, load, merge } from "../../targets/entries/index.js";
import { expectSameBytes, refusal } from "../support/checks.js";
import { visit } from "./released/visits.js";

// Models that the first release learned from records, in format 1, with what it answered.
const released = JSON.parse(readFileSync("test/project/released/records.json", "utf8"));
const bytesOf = (name) => new Uint8Array(Buffer.from(released[name].snapshot, "base64"));
const visits = (from, count) => Array.from({ length: count }, (_, i) => visit(from + i));
const formatOf = (model) => model.save()[4];

describe.each(["wasm", "js"])("on %s, a model of format 1", (engine) => {
  const answersOf = (model) =>
    visits(2000, 8).map(({ x }) => model.probability?.(x) ?? model.predict(x));

  test("answers exactly as it did, from bytes that it leaves alone", () => {
    for (const name of ["base", "personal", "regressor"]) {
      const bytes = bytesOf(name);
      const base = name === "personal" ? bytesOf("base") : undefined;
      const model = load(bytes, { engine, base, copy: false });
      model.learnBatch({ ids: [], offsets: [0], labels: [] });
      refusal(() => model.learn({ age: 30 }, "no label"));
      expect(answersOf(model)).toEqual(released[name].answers);
      expectSameBytes(bytes, bytesOf(name));
    }
  });

  test("moves to format 2 as it learns on, and does so as well as the release did", () => {
    const [chooser, estimator] = ["base", "regressor"].map((name) =>
      load(bytesOf(name), { engine }),
    );
    let [mistakes, misses] = [0, 0];
    for (const { x, bought, spent } of visits(1500, 500)) {
      mistakes += chooser.predict(x) !== bought;
      misses += Math.abs(estimator.predict(x) - spent);
      chooser.learn(x, bought);
      estimator.learn(x, spent);
    }
    expect(mistakes / 500).toBeLessThan(0.076 + 0.01);
    expect(misses / 500).toBeLessThan(7.77 * 1.03);
    for (const model of [chooser, estimator]) {
      expect(formatOf(model)).toBe(2);
      expect(answersOf(load(model.save()))).toEqual(answersOf(model));
    }
  });

  test("stays its personal parts' base, old and new, also when it is saved again", () => {
    const base = load(bytesOf("base"), { engine });
    for (const part of [load(bytesOf("personal"), { base }), classifier({ base, budget: 1024 })]) {
      for (const { x, bought } of visits(0, 5)) part.learn(x, bought);
      expect(answersOf(load(part.save(), { base: base.save() }))).toEqual(answersOf(part));
    }
  });

  test("follows a new base's fields, though it holds a copy of the old one's", () => {
    const base = classifier({ fields: { zip: "ignore" } });
    const moved = load(bytesOf("personal"), { base, rebase: true, engine });
    expect(load(moved.save(), { base }).fields).toEqual({ zip: "ignore" });
  });

  test("as a personal part, merges with a new one", () => {
    const base = load(bytesOf("base"), { engine });
    const old = load(bytesOf("personal"), { base });
    const young = classifier({ base, budget: old.memory().budgetBytes });
    young.learn(visit(0).x, true);
    const merged = load(merge([old, young]).save(), { base });
    const distanceTo = (model) =>
      visits(2000, 200).reduce(
        (sum, { x }) => sum + Math.abs(model.probability(x) - old.probability(x)),
        0,
      );
    expect(merged.examples).toBe(old.examples + 1);
    expect(distanceTo(merged)).toBeLessThan(distanceTo(base) / 2);
  });

  test("merges with a model of format 2", () => {
    const old = load(bytesOf("base"), { engine });
    const young = classifier({ budget: 2048, fields: old.fields });
    young.learn(visit(0).x, true);
    const merged = load(merge([old, young]).save());
    for (const [i, answer] of answersOf(merged).entries()) {
      expect(answer).toBeCloseTo(released.base.answers[i], 1);
    }
    expect(formatOf(old)).toBe(1);
  });
});
