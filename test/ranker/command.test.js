import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { load, ranker } from "../../targets/entries/ranker.js";
import { scratch } from "../cli/support.js";
import { expectSameBytes } from "../support/checks.js";
import { DISHES, diners, mean } from "./support.js";

const { path, run, write, json } = scratch();
const linesOf = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join("");
const shown = diners(400).map(({ context, wanted }, i) => {
  const item = DISHES[i % DISHES.length];
  return { context, item, reward: item === wanted, probability: 0.25 };
});
const asked = [
  { context: { mood: "m2" }, items: DISHES },
  { items: ["a\tb", { id: "c" }], nonce: "r1" },
];

let report;
beforeAll(() => {
  write("shown.jsonl", linesOf(shown));
  write("asked.jsonl", linesOf(asked));
  report = json("train shown.jsonl --method ranker --test shown.jsonl --save feed.kl");
});

test("train learns a log as the library does, and predicts each reward first", () => {
  const model = ranker({ names: true });
  const losses = shown.map(({ context, item, reward }) => {
    const [{ score }] = model.rank(context, [item]);
    model.learn(context, item, reward);
    return -Math.log(reward ? score : 1 - score);
  });
  expectSameBytes(readFileSync(path("feed.kl")), model.save());
  expect(report).toMatchObject({ method: "ranker", examples: 400, testAuc: 1, top: model.top() });
  expect(report.logLoss).toBeCloseTo(mean(losses), 9);
  expect(run("inspect feed.kl").stdout).toContain("mood=m2 × curry");
});

test("predict ranks or chooses as the library does", () => {
  const model = load(readFileSync(path("feed.kl")));
  const answers = (flags) => run(`predict feed.kl asked.jsonl ${flags}`).stdout.trim().split("\n");
  expect(answers("--top 2")[0]).toMatch(/^curry\t\w+$/);
  expect(answers("--top 2")[1]).toBe('a\\u0009b\t{"id":"c"}');
  expect(JSON.parse(answers("--json")[0])).toEqual({
    line: 1,
    ranked: model.rank(asked[0].context, DISHES),
  });
  expect(answers("--choose --json").map((line) => JSON.parse(line))).toEqual([
    { line: 1, ...model.choose(asked[0].context, DISHES, 1) },
    { line: 2, ...model.choose({}, asked[1].items, "r1") },
  ]);
});

test("a personal part trains on a base, and resumes", () => {
  json("train shown.jsonl --method ranker --base feed.kl --budget 1KiB --save mine.kl");
  expect(json("train shown.jsonl --resume mine.kl --base feed.kl").totalExamples).toBe(800);
  expect(run("predict mine.kl asked.jsonl --base feed.kl --top 1").stdout).toMatch(/^curry\n/);
});

test("a bad line is named, or skipped", () => {
  write("bad.jsonl", linesOf([shown[0], { item: "soup" }, { item: "soup", reward: 5 }]));
  expect(run("train bad.jsonl --method ranker").stderr).toMatch(/bad.jsonl:2.*no "reward"/);
  const skipping = json("train bad.jsonl --method ranker --skip-bad-rows");
  expect(skipping).toMatchObject({ examples: 1, skippedRows: 2 });
});

test("flags for other models are refused", () => {
  expect(run("train shown.jsonl --method ranker --label item").stderr).toContain("out --label");
  write("rows.libsvm", "1 1:1\n-1 2:1\n");
  json("train rows.libsvm --save plain.kl");
  expect(run("predict plain.kl rows.libsvm --choose").stderr).toContain("--choose is for a ranker");
});
