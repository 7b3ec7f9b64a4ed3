import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { riskFinder } from "../../src/analysis/risk-finder.js";
import { Random } from "../../src/structures/random.js";
import { scratchFolder } from "../package/unpacked.js";
import { expectSameBytes } from "../support/checks.js";

const cwd = scratchFolder();
const random = new Random(1);
const lines = (count, make) => `${Array.from({ length: count }, (_, i) => make(i)).join("\n")}\n`;

function kilolearn(words, input) {
  const command = [resolve("dist/cli.js"), ...words.split(" ")];
  return spawnSync(process.execPath, command, { cwd, input, encoding: "utf8" });
}

const requests = Array.from({ length: 600 }, () => {
  const host = ["alpha", "beta", "evil\x1b[2J"][random.below(3)];
  const slow = random.uniform() < (host[0] === "e" ? 0.7 : 0.05);
  return { host, size: 100 + random.below(900), ms: slow ? 900 : 20 };
});
const csvOf = (rows) => `host,size,ms\n${lines(rows.length, (i) => Object.values(rows[i]))}`;
writeFileSync(join(cwd, "requests.csv"), csvOf(requests));

test("explain saves what the library would, and prints names as text", () => {
  const { stdout } = kilolearn("explain requests.csv --label ms --above 500 --top 1 --save e.bin");
  expect(stdout).toMatch(/^\d+\.\d\d +host=evil\\u001b\[2J$/m);
  const finder = riskFinder({ budget: "32KiB" });
  for (const { ms, ...row } of requests) finder.learn(row, ms > 500);
  expectSameBytes(readFileSync(join(cwd, "e.bin")), finder.save());

  const resumed = kilolearn(
    "explain - --label 3 --outlier 900 --resume e.bin --json",
    csvOf(requests),
  );
  expect(JSON.parse(resumed.stdout)).toMatchObject({ method: "explain", examples: 1200 });
  expect(kilolearn("pmi requests.csv --resume e.bin").stderr).toContain("[MODEL_MISMATCH]");
});

test("explain says what is missing, and warns of sorted rows", () => {
  expect(kilolearn("explain requests.csv --label ms").stderr).toMatch(/requests.csv:2: .*--above/);
  expect(kilolearn("explain requests.csv --label ms --below 0").stderr).toContain("no row");
  const sorted = csvOf(requests.toSorted((a, b) => a.ms - b.ms));
  expect(kilolearn("explain - --label ms --above 500", sorted).stderr).toContain("--shuffle");
});

test("deltoids reads files of unequal length in step", () => {
  writeFileSync(
    join(cwd, "in.txt"),
    lines(500, (i) => (i % 50 ? `host ${i % 7}` : "scanner")),
  );
  writeFileSync(
    join(cwd, "out.txt"),
    lines(4000, (i) => (i % 5 ? `host ${i % 7}` : "scanner")),
  );
  const { streams, top } = JSON.parse(kilolearn("deltoids in.txt out.txt --json").stdout);
  expect(streams).toEqual(["in.txt", "out.txt"]);
  expect(top[0]).toMatchObject({ name: "scanner", ratio: expect.closeTo(0.1, 1.3) });
  expect(kilolearn("deltoids in.txt -", "a\n").stderr).toContain("[IO_FAILED]");
});

test("deltoids reads one input whose lines name their stream", () => {
  const input = lines(900, (i) => `${i % 2 ? "in" : "out"}\t${i % 10 === 1 ? "x y" : i % 3}`);
  expect(kilolearn("deltoids - --top 1", input).stdout).toMatch(/^\d+\.\d +in +x y$/m);
  const { status, stderr } = kilolearn("deltoids -", `${input}sideways 1\n`);
  expect([status, stderr]).toEqual([1, expect.stringContaining("standard input:901")]);
});

test("pmi finds a collocation", () => {
  const input = lines(2000, (i) => `w${random.below(10)} ${i % 20 ? `w${i % 11}` : "Los Angeles"}`);
  const { top, budgetBytes } = JSON.parse(kilolearn("pmi - --json", input).stdout);
  expect([top[0].name, budgetBytes]).toEqual(["los angeles", 1400000]);
  expect(kilolearn("pmi -", "...\n").stderr).toContain("no words");
});
