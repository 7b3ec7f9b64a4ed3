import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, expect, test } from "vitest";
import { expectSameBytes } from "../support/checks.js";
import { roundedProblem, rowsOf } from "./drivers.js";

const cwd = mkdtempSync(join(tmpdir(), "kilolearn-dense-"));
afterAll(() => rmSync(cwd, { recursive: true }));

function run(line) {
  const command = [resolve("dist/cli.js"), ...line.split(" ")];
  return spawnSync(process.execPath, command, { cwd, encoding: "utf8" });
}

function output(line) {
  const { status, stdout, stderr } = run(line);
  expect(status, stderr).toBe(0);
  return stdout;
}

const json = (line) => JSON.parse(output(`${line} --json`));
const saved = (name) => readFileSync(join(cwd, name));

function write(name, header, rows) {
  writeFileSync(join(cwd, name), [...header, ...rows].map((row) => `${row}\n`).join(""));
}

const rows = rowsOf(roundedProblem(1, "squared", 200, 3).columns);
const linear = rows.map(([a, b, c], i) => [a, i % 9 ? b : "", c, "x", 2 * a - c]);
write("all.csv", ["a,b,c,site,y"], linear);

test("rap: resumes to the same bytes, tests, predicts and is inspected", () => {
  write("first.csv", ["a,b,c,site,y"], linear.slice(0, 90));
  write(
    "second.csv",
    ["y,site,c,b,a"],
    linear.slice(90).map((row) => row.toReversed()),
  );
  const report = json("train all.csv --method rap --set halfLife=50 --save whole --test first.csv");
  expect(report).toMatchObject({
    method: "rap",
    examples: 200,
    errorRate: null,
    shape: { dimension: 3 },
  });
  expect(report.testRmse).toBeLessThan(0.1);
  expect(report.top[0]).toEqual({ id: 0, name: "a", weight: expect.closeTo(2, 1) });
  output("train first.csv --method rap --set halfLife=50 --save part");
  expect(output("train second.csv --resume part --save part")).toMatch(/200 in all/);
  expectSameBytes(saved("part"), saved("whole"));
  write("new.csv", ["c,b,a"], [[1, 0, 2]]);
  expect(Number(output("predict whole new.csv"))).toBeCloseTo(3, 0);
  expect(json("inspect whole").top).toEqual(report.top);
});

test("rap: two words as labels make it logistic, without a header too", () => {
  write(
    "words.csv",
    [],
    rows.map((row) => [row[0] > 0 ? "up" : "down", ...row]),
  );
  expect(run("train words.csv --method rap").stderr).toMatch(/"c1" or "c4": give --label/);
  expect(json("train words.csv --method rap --label 1 --save words").errorRate).toBeLessThan(0.15);
  write(
    "bare.csv",
    [],
    [
      [2, 0, 0],
      [-2, 0, 0],
    ],
  );
  expect(output("predict words bare.csv")).toMatch(/^up\t0\.9\d+\ndown\t0\.0\d+\n$/);
});

test("isb-pls: several labels are several outputs", () => {
  const report = json("train all.csv --method isb-pls --label y,c --save pls --test all.csv");
  expect(report.shape).toEqual({ dimension: 2, outputs: 2, components: 2 });
  expect(output("predict pls all.csv").split("\n")[0].split("\t").length).toBe(2);
});

test("ifkda: rows without a label may found a class", () => {
  const labelled = rows.map((row, i) => [
    ...row.with(i % 2, row[i % 2] + 20),
    i % 2 ? "on" : "off",
  ]);
  write("states.csv", ["a,b,c,class"], [...labelled, [-20, -20, 0, ""]]);
  const report = json("train states.csv --method ifkda --save states");
  expect(report.classes).toEqual(["off", "on", "novel-1"]);
  expect(report.errorRate).toBeLessThan(0.05);
  write(
    "odd.csv",
    ["a,b,c"],
    [
      [0, 20, 0],
      [60, 60, 0],
    ],
  );
  expect(output("predict states odd.csv")).toMatch(/^on\t[\d.]+\tknown\n.*\tnovel\n$/);
});

test("roofs: names the corrupted lines, and resumes with more columns", () => {
  const targets = linear.map((row, i) => (i === 10 ? 99 : row[4]));
  write(
    "some.csv",
    ["a,b,y"],
    rows.map(([a, b], i) => [a, b, targets[i]]),
  );
  write(
    "more.csv",
    ["c,y"],
    rows.map(([, , c], i) => [c, targets[i]]),
  );
  output("train some.csv --method roofs --set features=2 --save robust");
  const report = json("train more.csv --resume robust --test all.csv");
  expect(report.top.map(({ name }) => name)).toEqual(["a", "c"]);
  expect(report.corruptedLines).toEqual([12]);
  expect(report.testRmse).toBeLessThan(1e-3);
  expect(run("train all.csv --resume robust").stderr).toMatch(/same targets.*MODEL_MISMATCH/);
});

test("dfls: a resume adds and removes features to match the file", () => {
  output("train all.csv --method dfls --ignore c --save exact");
  const resumed = json("train all.csv --resume exact --ignore b");
  const { top } = json("train all.csv --method dfls --ignore b");
  expect(resumed.top).toMatchObject(
    top.map(({ name, weight }) => ({ name, weight: expect.closeTo(weight, 6) })),
  );
});

test("a bad cell is refused at its line, or skipped", () => {
  write("bad.csv", ["a,b,c,site,y"], linear.with(50, [1e31, 0, 0, "x", 0]));
  expect(run("train bad.csv --method rap").stderr).toMatch(/bad\.csv:52: "a" is "1e\+31"/);
  expect(json("train bad.csv --method rap --skip-bad-rows").examples).toBe(199);
});
