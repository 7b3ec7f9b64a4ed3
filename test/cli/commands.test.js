import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { gzipSync } from "node:zlib";
import { classifier, load, merge, methods, plan, sparse } from "kilolearn";
import { beforeAll, expect, test } from "vitest";
import { expectSameBytes } from "../support/checks.js";
import { libsvmOf, people, scratch, tableOf } from "./support.js";

const { path, write, run, json } = scratch();
const bytesOf = (name) => new Uint8Array(readFileSync(path(name)));
const records = people(200);
let report;

function learnLines(model, text) {
  let mistakes = 0;
  for (const line of text.trim().split("\n")) {
    const [label, ...pairs] = line.split(" ").map((token) => token.split(":").map(Number));
    const input = sparse(
      pairs.map(([id]) => id),
      pairs.map(([, value]) => value),
    );
    if (model.predict(input) !== label[0] > 0) mistakes++;
    model.learn(input, label[0]);
  }
  return mistakes;
}

beforeAll(() => {
  write("a.libsvm", libsvmOf(300));
  write("b.libsvm", libsvmOf(200, 300));
  write("people.csv", tableOf(records));
  report = json("train a.libsvm --test b.libsvm --top 2 --save a.model");
});

test("train reports what the library would, and saves its bytes", () => {
  const model = classifier();
  const mistakes = learnLines(model, libsvmOf(300));
  expect(report).toMatchObject({
    method: "packed",
    engine: "wasm",
    examples: 300,
    errorRate: mistakes / 300,
    testErrorRate: 0,
    testExamples: 200,
    budgetBytes: 8192,
    totalBytes: 8192,
    top: model.top(2),
  });
  expect(report.learnMs).toBeGreaterThan(0);
  expectSameBytes(bytesOf("a.model"), model.save());
});

test("gzipped standard input on the JS engine takes the model's flags", () => {
  const flags = "--engine js --budget puck-js --seed 9 --set rate=0.5 --save piped.model";
  const piped = json(`train - ${flags}`, { input: gzipSync(libsvmOf(300)) });
  expect(piped).toMatchObject({ engine: "js", testErrorRate: null });
  const model = classifier({ budget: "puck-js", seed: 9, rate: 0.5 });
  learnLines(model, libsvmOf(300));
  expectSameBytes(bytesOf("piped.model"), model.save());
});

test("a resumed model is that of one run, and merges with its ancestor", () => {
  const resumed = json("train b.libsvm --resume a.model --budget 8KiB --save ab.model");
  expect(resumed).toMatchObject({ examples: 200, totalExamples: 500 });
  const model = classifier();
  learnLines(model, libsvmOf(500));
  expectSameBytes(bytesOf("ab.model"), model.save());
  expect(json("merge ab.model ab.model --ancestor a.model --save m.model").examples).toBe(700);
  const ancestor = load(bytesOf("a.model"));
  expectSameBytes(bytesOf("m.model"), merge([model, model], { ancestor }).save());
});

test("predict needs no flags, and answers as the library does for the same record", () => {
  const input = tableOf(records, ";");
  expect(run("train - --save people.model", { input }).stdout).toMatch(
    /Online +error.*note:prize/s,
  );
  const model = load(bytesOf("people.model"));
  write("new.csv", tableOf(records.map(({ label: _, ...rest }) => rest)));
  const expected = records.map(
    (record) => `${model.predict(record)}\t${model.probability(record)}\n`,
  );
  expect(run("predict people.model new.csv").stdout).toBe(expected.join(""));
  expect(json("inspect people.model")).toMatchObject({
    method: "packed",
    examples: 200,
    classes: ["ham", "spam"],
    ...model.memory(),
    top: model.top(),
  });
});

test("regression and many classes train and predict", () => {
  const trained = json("train people.csv --regression --label income --save income.model");
  expect(trained.errorRate).toBeNull();
  expect(trained.mae).toBeLessThan(700);
  const values = run("predict income.model people.csv").stdout.trim().split("\n").map(Number);
  const model = load(bytesOf("income.model"));
  expect(values).toEqual(records.map((record) => model.predict(record)));
  expect(json("train people.csv --label city --save city.model").classes).toHaveLength(5);
  const cities = load(bytesOf("city.model"));
  const first = JSON.parse(run("predict city.model people.csv --json").stdout.split("\n")[0]);
  const label = cities.predict(records[0]);
  expect(first).toEqual({ line: 2, label, probability: cities.probability(records[0], label) });
});

test("a personal model is trained on a base, and predicts with it", () => {
  expect(json("train b.libsvm --base a.model --budget 1KiB --save me.model").totalBytes).toBe(1024);
  const personal = load(bytesOf("me.model"), { base: bytesOf("a.model") });
  const { stdout } = run("predict me.model - --base a.model", { input: "2:1\n" });
  expect(stdout).toBe(`-1\t${personal.probability(sparse([2]))}\n`);
});

test("a regressor is a base too, and --classes-max makes room for a person's own class", () => {
  const table = (labelOf) =>
    `x,label\n${Array.from({ length: 60 }, (_, x) => `${x % 20},${labelOf(x % 20)}`).join("\n")}\n`;
  write(
    "usual.csv",
    table((x) => 2.5 * x),
  );
  write(
    "mine.csv",
    table((x) => 2.5 * x + 20),
  );
  json("train usual.csv --regression --save usual.model");
  const planned = json("plan --base usual.model --budget 1KiB");
  expect(planned.parts).toHaveProperty("targetScale");
  json("train mine.csv --base usual.model --budget 1KiB --save mine.model");
  const { stdout } = run("predict mine.model - --base usual.model", { input: "x\n10\n" });
  expect(Math.abs(Number(stdout) - 45)).toBeLessThan(3);

  write(
    "two.csv",
    table((x) => (x < 10 ? "low" : "high")),
  );
  write(
    "three.csv",
    table((x) => (x < 10 ? "low" : x < 16 ? "high" : "top")),
  );
  json("train two.csv --save two.model");
  const { classes } = json("train three.csv --base two.model --classes-max 3 --budget 1KiB");
  expect(classes.toSorted()).toEqual(["high", "low", "top"]);
});

test("a label share learns only the labels that are asked for", () => {
  const asked = json("train a.libsvm --set labelShare=0.2");
  expect(asked.examples).toBe(300);
  expect(asked.labelsUsed / 300).toBeCloseTo(0.2, 0.7);
});

test("plan and methods print what the library returns", () => {
  const options = { budget: "2KiB", classesMax: 3 };
  expect(json("plan --budget 2KiB --classes-max 3")).toEqual({
    method: "packed",
    ...plan(options),
  });
  expect(json("methods")).toEqual(methods());
});

test("names from a file cannot steer the terminal", () => {
  const input = `kind,y\n${"\x1b[2Ja,\x07yes\nb,no\n".repeat(20)}`;
  const { stdout, stderr } = run("train -", { input });
  expect(stdout).toContain("kind=\\u001b[2Ja");
  expect((stdout + stderr).replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
});

test("a large file is read on two threads to the same bytes, and its bad line is found", () => {
  // Long comments make the file large at little cost.
  const lines = libsvmOf(12_000).replaceAll("\n", ` #${"x".repeat(1450)}\n`);
  write("large.libsvm", `${lines}1 oops\n`);
  write("small.libsvm", libsvmOf(12_000));
  // The first thread waits in its first segment until the second has begun one.
  const spy = write(
    "spy.cjs",
    `const fs = require("node:fs");
    const { isMainThread } = require("node:worker_threads");
    const { readSync } = fs;
    const isSegment = (call) => call[1].buffer.byteLength > 2 ** 20;
    fs.readSync = (...call) => {
      if (!isMainThread && isSegment(call)) fs.writeFileSync("helped", "yes");
      for (let i = 0; isSegment(call) && i < 500 && !fs.existsSync("helped"); i++)
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
      return readSync(...call);
    };`,
  );
  if (availableParallelism() === 1) write("helped", "yes");
  const { stderr } = run("train large.libsvm --skip-bad-rows --save large.model", {
    node: ["-r", spy],
  });
  expect(readFileSync(path("helped"), "utf8")).toBe("yes");
  expect(stderr).toContain("large.libsvm:12001: skipped");
  run("train small.libsvm --save small.model");
  expectSameBytes(bytesOf("large.model"), bytesOf("small.model"));
});

test("a large table gives the same model and answers on both engines", () => {
  // Chunks end inside the quoted cells, whose middle lines look like rows. A class comes late.
  const rowOf = (i) =>
    `${i % 9},"one\n1,a,b,no\nw${i % 50}",${"x".repeat(1400)},${i > 11_500 ? "late" : i % 7 || "no"}\n`;
  const rows = Array.from({ length: 12_000 }, (_, i) =>
    i % 3 ? rowOf(i) : `2,b,${"x".repeat(1500)},no\n`,
  );
  write("large.csv", `\ufeffn,note,filler,label\n${rows.join("")}oops\n`);
  const [fast, plain] = ["wasm", "js"].map((engine) => {
    const flags = `--skip-bad-rows --engine ${engine}`;
    const { stderr } = run(`train large.csv --ignore filler --save ${engine}.model ${flags}`);
    return { stderr, answers: run(`predict ${engine}.model large.csv ${flags}`).stdout };
  });
  expect(fast).toEqual(plain);
  expect(fast.stderr).toMatch(/classes: .*late.*\n.*large.csv:28002: skipped/s);
  expect(fast.answers.trim().split("\n")).toHaveLength(12_000);
  expectSameBytes(bytesOf("wasm.model"), bytesOf("js.model"));
});
