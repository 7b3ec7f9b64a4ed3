import { expect, test } from "vitest";
import { Random } from "../../src/structures/random.ts";
import { people, scratch, tableOf } from "./support.js";

const { write, run, json } = scratch();
const random = new Random(1);
const writeRows = (name, count, rowOf) =>
  write(name, tableOf(Array.from({ length: count }, (_, i) => rowOf(i))));
const flagIn = (advice) => /try (--.*)$/.exec(advice)[1];

test("the constant guess stands beside the error, and the verdict comes last", () => {
  const records = people(200);
  write("a.csv", tableOf(records));
  write("b.csv", tableOf(records.slice(0, 50)));
  const spamShare = (some) => some.filter(({ label }) => label === "spam").length / some.length;
  const [share, testShare] = [spamShare(records), spamShare(records.slice(0, 50))];
  expect(json("train a.csv --test b.csv")).toMatchObject({
    baselineErrorRate: expect.closeTo(Math.min(share, 1 - share), 9),
    testBaselineErrorRate: expect.closeTo(Math.min(testShare, 1 - testShare), 9),
    baselineRmse: null,
    beatsBaseline: true,
    advice: null,
  });
  expect(run("train a.csv").stdout).toMatch(
    /\nVerdict +better than a constant guess: error .*%\n$/,
  );
});

test.each(["packed", "isb-pls"])("the first prediction of %s, 0, does not decide it", (method) => {
  writeRows("a.csv", 400, (i) => ({ open: 17_000 + 10 * (i % 20), y: 17_001 + 10 * (i % 20) }));
  const report = json(`train a.csv --regression --method ${method}`);
  expect(report.baselineRmse).toBeCloseTo(10 * Math.sqrt((20 * 20 - 1) / 12), 6);
  expect(report.rmse).toBeGreaterThan(report.baselineRmse);
  expect(report).toMatchObject({ baselineErrorRate: null, beatsBaseline: true });
});

const below = (bound) => random.below(bound);
test.each([
  [
    "codes",
    "--category store",
    (_, n = below(12)) => ({ store: 10_100 + n, label: +(n % 4 === 0 || n % 4 === 3) }),
  ],
  ["small codes", "--category kind", (_, n = below(20)) => ({ kind: n, label: n % 2 })],
  [
    "a wrong label",
    "--label bought",
    (_, age = below(60)) => ({ bought: +(age > 30), age: age + 0.5, port: "ABC"[below(3)] }),
  ],
  ["a quantity", "--regression", (_, n = below(40)) => ({ x: n + below(30) + 0.5, label: n })],
  [
    "Unix times",
    "--date time",
    (_, hour = below(2400)) => ({ time: 1_700_006_400 + 3600 * hour, label: +(hour % 24 < 12) }),
  ],
])("a model that is useless for %s is told %s, which mends it", (_, flag, rowOf) => {
  writeRows("a.csv", 400, rowOf);
  const { beatsBaseline, advice } = json("train a.csv");
  expect([beatsBaseline, flagIn(advice)]).toEqual([false, flag]);
  expect(json(`train a.csv ${flag}`).beatsBaseline).toBe(true);
});

test("noise is no better than the guess, even when a sorted file flatters it", () => {
  writeRows("a.csv", 400, (i) => ({ x: random.uniform(), label: +(i >= 200) }));
  const flag = flagIn(json("train a.csv").advice);
  expect(run(`train a.csv ${flag}`).stdout).toMatch(
    /Verdict +no better than a constant guess.*\nLikeliest cause +no weighted sum/,
  );
});

const intents = (count, classes) =>
  writeRows("a.csv", count, (_, n = below(classes)) => ({
    word: `w${n}`,
    intent: `a_long_name_for_the_intent_${n}`,
  }));

test("a file has as many classes as it likes, and a cramped model is told a budget that helps", () => {
  intents(1000, 80);
  const cramped = json("train a.csv");
  expect([cramped.classes.length, cramped.budgetBytes]).toEqual([80, 8192]);
  expect(json(`train a.csv ${flagIn(cramped.advice)}`).errorRate).toBeLessThan(cramped.errorRate);
  expect(json("train a.csv --classes-max 80").classes).toHaveLength(80);
});

test("a budget or room for names that is too small is told a size that trains", () => {
  intents(900, 300);
  expect(json("train a.csv").examples).toBe(900);
  const least = /at least (\d+) bytes/.exec(run("train a.csv --budget 8KiB").stderr)[1];
  expect(json(`train a.csv --budget ${least}`).examples).toBe(900);
  writeRows("a.csv", 10_002, (i) => ({ x: 1, label: i > 10_000 ? "long ".repeat(20) : i % 2 }));
  const [room] = /--set labelBytes=\d+/.exec(run("train a.csv --classes-max 3").stderr);
  expect(json(`train a.csv --classes-max 3 ${room}`).classes).toHaveLength(3);
});

test("each flag that a refusal of many numbers names is one that trains", () => {
  writeRows("a.csv", 300, (i) => ({ x: i % 100, label: 3 * ((7 * i) % 100) }));
  const flags = run("train a.csv").stderr.match(/--regression|--classes-max \d+/g);
  expect(flags).toHaveLength(2);
  for (const flag of flags) expect(json(`train a.csv ${flag}`).examples).toBe(300);
});
