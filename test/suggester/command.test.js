import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { load, suggester } from "../../targets/entries/suggester.js";
import { scratch } from "../cli/support.js";
import { expectSameBytes } from "../support/checks.js";

const { path, run, write, json } = scratch();
const linesOf = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join("");
const ROUND = ["edit", "make", "test", "git\tadd", "git commit"];
const typed = Array.from({ length: 200 }, (_, i) => ({
  context: { previous: ROUND[(i + 4) % 5], note: `step ${i % 5}` },
  item: ROUND[i % 5],
}));

let report;
beforeAll(() => {
  write("typed.jsonl", linesOf(typed));
  report = json("train typed.jsonl --method suggester --text note --test typed.jsonl --save n.kl");
});

test("train learns a log as the library does, and suggests for each line first", () => {
  const model = suggester({ fields: { note: "text" } });
  const places = typed.map(({ context, item }) => {
    const place = model.suggest(context, 3).findIndex((each) => each.item === item);
    model.learn(context, item);
    return place;
  });
  expectSameBytes(readFileSync(path("n.kl")), model.save());
  expect(report).toMatchObject({
    examples: 200,
    errorRate: 1 - places.filter((place) => place === 0).length / 200,
    firstThreeRate: places.filter((place) => place >= 0).length / 200,
    baselineErrorRate: 0.8,
    beatsBaseline: true,
    testErrorRate: 0,
    testFirstThreeRate: 1,
    itemCount: 5,
  });
  expect(json("train typed.jsonl --resume n.kl --text note").totalExamples).toBe(400);
});

test("predict suggests as the library does", () => {
  const model = load(readFileSync(path("n.kl")));
  const { context } = typed[1];
  write("asked.jsonl", linesOf([{ context }, { prefix: "git\t" }, { among: ["no such"] }]));
  const answers = (flags) => run(`predict n.kl asked.jsonl ${flags}`).stdout.split("\n");
  expect(answers("--top 1")).toEqual(["make", "git\\u0009add", "", ""]);
  expect(JSON.parse(answers("--json")[0])).toEqual({
    line: 1,
    suggestions: model.suggest(context, 3),
  });
});

test("inspect lists the items", () => {
  expect(json("inspect n.kl").items.sort()).toEqual([...ROUND].sort());
  expect(run("inspect n.kl --top 1").stdout).toMatch(/Items +5: git commit, \.\.\.\n/);
});

test("a bad line is named, or skipped", () => {
  write("bad.jsonl", linesOf([typed[0], { item: 7 }, { context: {} }]));
  expect(run("train bad.jsonl --method suggester").stderr).toMatch(/bad.jsonl:2.*give a string/);
  const skipping = json("train bad.jsonl --method suggester --skip-bad-rows");
  expect(skipping).toMatchObject({ examples: 1, skippedRows: 2 });
});

test.each([
  ["train typed.jsonl --method suggester --base n.kl", 'no option "base"'],
  ["train typed.jsonl --resume n.kl --ignore note", "not trained with --ignore note"],
  ["predict n.kl typed.jsonl --choose", "--choose is for a ranker"],
])("%s is refused", (words, message) => expect(run(words).stderr).toContain(message));
