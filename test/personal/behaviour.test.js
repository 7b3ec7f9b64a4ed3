import { describe, expect, test } from "vitest";
import { VARIANCE } from "../../src/learners/personal/layout.js";
import { classifier, load, merge, regressor } from "../../targets/entries/index.js";
import * as netPath from "../../targets/entries/net.js";
import { expectSameBytes, refusal } from "../support/checks.js";
import { learnAll, stream, toBatch } from "../support/streams.js";
import { answersOf, baseFor, errorOn, GESTURES, gestures, TASKS, trips } from "./people.js";

const partOn = (base, rows, options) =>
  learnAll(classifier({ base, budget: 1024, ...options }), rows);
const only = (gesture, rows) => rows.filter(({ y }) => y === gesture);

describe.each(["packed", "net"])("on a %s base of gestures", (method) => {
  const base = baseFor("classes", method);
  const own = TASKS.classes.own.slice(0, 120);
  const held = TASKS.classes.own.slice(120);

  test("labels help in any order", () => {
    const byClass = GESTURES.flatMap((gesture) => only(gesture, own));
    for (const rows of [own, byClass, byClass.toReversed()])
      expect(errorOn(partOn(base, rows), held)).toBeLessThan(0.75 * errorOn(base, held));
  });

  test("one class alone, however often, leaves the others as they were", () => {
    const model = partOn(base, gestures(300, { seed: 3, among: ["wave"] }));
    const usual = gestures(400, { seed: 4 });
    expect(errorOn(model, usual)).toBeLessThanOrEqual(errorOn(base, usual) + 0.01);
  });

  test("a correction that is repeated a few times wins", () => {
    const [{ x }] = gestures(1, { among: ["rest"] });
    expect(base.predict(x)).toBe("rest");
    expect(partOn(base, Array(5).fill({ x, y: "tap" })).predict(x)).toBe("tap");
  });

  test("a class of one's own is found though it varies far more than the base's classes", () => {
    const wild = (count, seed) =>
      gestures(count, { seed, among: ["rest"] }).map(({ x }) => ({
        x: x.map((value, i) => (i < 4 ? 3000 : 1000 + (i % 2 ? 4 : 1) * (value - 1000))),
        y: "throw",
      }));
    const model = partOn(base, wild(10, 7), { classesMax: 5 });
    const usual = gestures(400, { seed: 4 });
    expect(errorOn(model, wild(200, 8))).toBeLessThan(0.03);
    expect(errorOn(model, usual)).toBeLessThanOrEqual(errorOn(base, usual) + 0.01);
  });

  test.each([
    ["room that the base left", GESTURES.slice(0, 3), { classesMax: 4 }, {}],
    ["room of its own", GESTURES.slice(0, 3), {}, { classesMax: 5 }],
    ["room beside two classes", GESTURES.slice(0, 2), {}, { classesMax: 3 }],
  ])("a person teaches a class that the base never had, in %s", (_, classes, ofBase, ofPart) => {
    const known = gestures(1000, { among: classes });
    const shared = learnAll(classifier({ method, classes, ...ofBase }), known);
    const fresh = partOn(shared, [], ofPart);
    const { x } = known[0];
    for (const label of classes) {
      expect(fresh.probability(x, label)).toBeCloseTo(shared.probability(x, label), 12);
    }
    const taught = learnAll(fresh, gestures(20, { seed: 5, among: ["shake"] }));
    const model = load(taught.save(), { base: shared });
    const shakes = gestures(200, { seed: 6, among: ["shake"] });
    expect(model.classes).toEqual([...classes, "shake"]);
    expect(errorOn(model, shakes)).toBeLessThan(0.15);
    expect(errorOn(model, known.slice(0, 200))).toBeLessThan(0.03);
    const explained = model.explain(shakes[0].x, "shake");
    expect(explained.reduce((sum, each) => sum + each.contribution, 0)).toBeGreaterThan(3);
    const batch = toBatch(known.slice(0, 3).map(({ x }) => ({ ids: [...x.keys()], values: x })));
    const leads = [0, 1, 2].map((i) => {
      const scores = model.scoreBatch(batch).subarray(i * model.outputs, (i + 1) * model.outputs);
      return model.classes[scores.indexOf(Math.max(...scores))];
    });
    expect(leads).toEqual(known.slice(0, 3).map(({ x }) => model.predict(x)));
  });

  test("rows outlive a move to a base with the same columns, and are dropped on another", () => {
    const saved = partOn(base, own).save();
    const newer = learnAll(load(base.save()), gestures(300, { seed: 7 }));
    const moved = load(saved, { base: newer, rebase: true });
    expect(errorOn(moved, held)).toBeLessThan(errorOn(newer, held) / 2);
    const narrow = (rows) => rows.map(({ x, y }) => ({ x: x.slice(0, 4), y }));
    const other = learnAll(classifier({ method, classes: GESTURES }), narrow(TASKS.classes.all));
    const stranded = learnAll(load(saved, { base: other, rebase: true }), narrow(own.slice(0, 1)));
    expect(stranded.store.parts.shape[1]).toBe(1);
    learnAll(stranded, narrow(own));
    expect(errorOn(stranded, narrow(held))).toBeLessThan(errorOn(other, narrow(held)));
  });

  test("merging pools what each part was taught", () => {
    const halves = [own.slice(0, 60), own.slice(60)].map((rows) => partOn(base, rows));
    const merged = load(merge([...halves, partOn(base, [])]).save(), { base });
    expect(merged.examples).toBe(120);
    expect(errorOn(merged, held)).toBeLessThan(errorOn(base, held) / 2);
    const alone = answersOf(merge([halves[0]]), held).flat();
    for (const [i, chance] of answersOf(halves[0], held).flat().entries())
      expect(alone[i]).toBeCloseTo(chance, 4);
  });
});

test("many more columns than a row has bytes still help", () => {
  const wide = (rows) => rows.map(({ x, y }) => ({ x: Array(9).fill(x).flat(), y }));
  const base = learnAll(classifier({ classes: GESTURES }), wide(TASKS.classes.all.slice(0, 500)));
  const own = wide(TASKS.classes.own);
  const byClass = GESTURES.flatMap((gesture) => only(gesture, own.slice(0, 100)));
  const held = own.slice(100);
  expect(errorOn(partOn(base, byClass), held)).toBeLessThan(0.7 * errorOn(base, held));
});

test("a part made on the main path learns on alike on net's", () => {
  const base = baseFor("classes", "net").save();
  const { own } = TASKS.classes;
  const resumed = netPath.load(partOn(base, own.slice(0, 30)).save(), { base });
  expectSameBytes(
    learnAll(resumed, own.slice(30, 60)).save(),
    partOn(base, own.slice(0, 60)).save(),
  );
});

describe("on tokens", () => {
  const base = learnAll(classifier(), stream(3000));
  const rows = stream(1500, { seed: 2 });
  const held = rows.slice(1000);
  const flipped = rows.map(({ x, y }) => ({ x, y: !y }));

  test("a person who agrees with the base, with one label in ten wrong, is not harmed", () => {
    const noisy = rows.map((row, i) => (i % 10 === 3 ? flipped[i] : row));
    for (const count of [5, 20, 100])
      expect(errorOn(partOn(base, noisy.slice(0, count)), held)).toBeLessThan(
        errorOn(base, held) + 0.03,
      );
  });

  test("a correction of few tokens wins when it is repeated, and goes on winning", () => {
    const x = ["weekly", "minutes"];
    const shared = learnAll(
      classifier(),
      Array(3)
        .fill([
          { x, y: false },
          { x: ["prize"], y: true },
        ])
        .flat(),
    );
    expect(shared.probability(x)).toBeLessThan(0.1);
    for (const count of [10, 30, 300])
      expect(partOn(shared, Array(count).fill({ x, y: true })).predict(x)).toBe(true);
  });

  test("labels of one class do not turn words that every example has against the other", () => {
    const common = Array.from({ length: 60 }, (_, i) => `common ${i}`);
    const mail = (i, y) => ({ x: [...common, `${y} ${i % 5}`, `${y} ${5 + (i % 7)}`], y });
    const mailsOf = (count, labelOf) =>
      Array.from({ length: count }, (_, i) => mail(i, labelOf(i)));
    const shared = learnAll(
      classifier(),
      mailsOf(300, (i) => i % 2 === 0),
    );
    const model = partOn(
      shared,
      mailsOf(500, () => true),
    );
    expect(
      errorOn(
        model,
        mailsOf(35, () => false),
      ),
    ).toBe(0);
  });

  test("a snapshot whose prior is too narrow to divide by is refused, and the narrowest real one is not", () => {
    const model = partOn(base, rows.slice(0, 300), { rate: 0.01 });
    expect(load(model.save(), { base }).examples).toBe(300);
    model.store.parts.state[VARIANCE] = 1e-45;
    expect(refusal(() => load(model.save(), { base })).code).toBe("SNAPSHOT_INCONSISTENT");
  });

  test("`rate` widens the priors, and `halfLife` lets go of an old taste", () => {
    const moved = (rate) => partOn(base, [{ x: ["new"], y: true }], { rate }).top(1)[0].weight;
    expect(moved(4)).toBeGreaterThan(2 * moved(1));
    const changed = [...flipped.slice(0, 600), ...rows.slice(600, 750)];
    expect(errorOn(partOn(base, changed, { halfLife: 30 }), held)).toBeLessThan(
      0.7 * errorOn(partOn(base, changed), held),
    );
  });

  test("top names what the person differs in, also after a merge", () => {
    const mail = (word) =>
      Array.from({ length: 80 }, (_, i) => ({
        x: [i % 3 ? `word ${i % 7}` : word],
        y: i % 3 === 0,
      }));
    const parts = ["golf", "chess"].map((word) => partOn(base, mail(word), { names: true }));
    expect(parts[0].top(1)[0].name).toBe("golf");
    const liked = merge(parts)
      .top(20)
      .filter(({ weight }) => weight > 0);
    expect(liked.map(({ name }) => name).sort()).toEqual(["chess", "golf"]);
  });

  test("any classifier can be the base, and another method the part", () => {
    const awm = learnAll(classifier({ method: "awm" }), stream(1000));
    const own = rows.map((row) => ({ ...row, y: row.y || row.ids.includes(1) }));
    for (const [shared, method] of [
      [awm, "packed"],
      [base, "awm"],
    ]) {
      const model = partOn(shared, own.slice(0, 400), { method });
      expect(load(model.save(), { base: shared }).method).toBe(method);
      expect(errorOn(model, own.slice(1000))).toBeLessThan(errorOn(shared, own.slice(1000)));
    }
  });
});

describe("a regressor's part", () => {
  const base = baseFor("regression", "packed");
  const after = (rows, options) => learnAll(regressor({ base, budget: 1024, ...options }), rows);

  test("takes up most of an offset from five examples, and loses little where there is none", () => {
    const later = trips(205, 3, (distance) => 60 + 10 * distance);
    expect(errorOn(after(later.slice(0, 5)), later.slice(5))).toBeLessThan(8);
    const usual = trips(205, 4);
    expect(errorOn(after(usual.slice(0, 5)), usual.slice(5))).toBeLessThan(
      1.25 * errorOn(base, usual.slice(5)),
    );
  });

  test("shrugs off a wild target", () => {
    const rows = trips(300, 4);
    const spoilt = rows.slice(0, 100).with(50, { ...rows[50], y: 1e90 });
    for (const loss of ["squared", "huber"])
      expect(errorOn(after(spoilt, { loss }), rows.slice(100))).toBeLessThan(
        1.1 * errorOn(base, rows.slice(100)),
      );
  });

  test("explains a change of prediction with both parts, in the target's units", () => {
    const model = after(TASKS.regression.own);
    const [a, b] = [3000, 7000].map((metres) => ({ metres, hour: 9, day: "day 1" }));
    const sum = (x) => model.explain(x).reduce((total, each) => total + each.contribution, 0);
    expect(sum(b) - sum(a)).toBeCloseTo(model.predict(b) - model.predict(a), 6);
  });

  test("may be of another method, and moves to another base only when asked", () => {
    const { own } = TASKS.regression;
    const newer = learnAll(load(base.save()), trips(50, 5));
    const saved = after(own.slice(0, 200)).save();
    expect(refusal(() => load(saved, { base: newer })).code).toBe("BASE_MISMATCH");
    const moved = load(saved, { base: newer, rebase: true });
    expect(errorOn(moved, own.slice(200))).toBeLessThan(errorOn(newer, own.slice(200)) / 2);
    const rows = stream(900, { task: "regression" });
    const shared = learnAll(regressor(), rows.slice(0, 300));
    const shifted = rows.slice(300).map(({ x, y }) => ({ x, y: y + 3 }));
    const other = learnAll(regressor({ base: shared, method: "sgdt" }), shifted.slice(0, 400));
    expect(errorOn(other, shifted.slice(400))).toBeLessThan(errorOn(shared, shifted.slice(400)));
  });

  test("refuses a classifier, a personal model and a base that goes on learning", () => {
    const chooser = classifier();
    expect(refusal(() => regressor({ base: chooser })).code).toBe("INVALID_OPTION");
    expect(refusal(() => load(after([]).save(), { base: chooser, rebase: true })).code).toBe(
      "INVALID_OPTION",
    );
    expect(refusal(() => regressor({ base: after([]) })).code).toBe("UNSUPPORTED");
    const live = load(base.save());
    const model = regressor({ base: live });
    live.learn({ hour: 3 }, 1);
    for (const call of ["predict", "explain", "learn"])
      expect(refusal(() => model[call]({ hour: 3 }, 1)).code).toBe("BASE_MISMATCH");
  });
});
