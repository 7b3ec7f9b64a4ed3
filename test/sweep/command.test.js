import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { Random } from "../../src/structures/random.js";
import { scratchFolder } from "../package/unpacked.js";

const cwd = scratchFolder();
const random = new Random(1);
const lines = Array.from({ length: 500 }, () => {
  const [a, b, city] = [random.normal(), random.normal(), random.below(20)];
  return `${a.toFixed(3)},${b.toFixed(3)},city${city},${3 * a + b + 0.3 * (city % 2) > 0 ? "yes" : "no"}`;
});
const CSV = `=1+1,<script>,city,bought\n${lines.join("\n")}\n`;
writeFileSync(join(cwd, "data.csv"), CSV);

function kilolearn(words, input) {
  const command = [resolve("dist/cli.js"), ...words.split(" ")];
  return spawnSync(process.execPath, command, { cwd, input, encoding: "utf8" });
}

function outputOf(words, input) {
  const { status, stdout, stderr } = kilolearn(words, input);
  expect(status, stderr).toBe(0);
  return stdout;
}

test("by default it names the smallest model, which train then makes", () => {
  const table = outputOf("sweep data.csv --seeds 1");
  const [, error] = /Smallest within 1 point of the best: .* with .*, ([\d.]+)% error/.exec(table);
  const [, flags] = /give train the same file and (.*)/.exec(table);
  const trained = JSON.parse(outputOf(`train data.csv ${flags} --json`));
  expect((100 * trained.errorRate).toFixed(2)).toBe(error);
  expect(table).toMatch(/packed +256 B +too small: needs \d+ bytes/);
});

test("standard input gives the figures of a file, in one pass", () => {
  const flags = "--methods packed,hashing:variant=strong --budgets 1KiB --seeds 3,5 --json";
  const errorsOf = ({ rows }) => rows.map((row) => [row.name, row.error, row.totalBytes]);
  const piped = JSON.parse(outputOf(`sweep - ${flags} --memory 8MiB`, CSV));
  const file = JSON.parse(outputOf(`sweep data.csv ${flags} --memory 8MiB`));
  expect([piped.passes, file.passes, file.seeds]).toEqual([1, 3, [3, 5]]);
  expect(errorsOf(piped)).toEqual(errorsOf(file));
});

test("columns named like code stay text in every output", () => {
  const flags = "--methods packed --budgets 2KiB --csv --html report.html --svg chart.svg";
  const { data } = Papa.parse(outputOf(`sweep data.csv ${flags}`), { header: true });
  expect(data[0].topFeature).toBe("'=1+1");
  const page = readFileSync(join(cwd, "report.html"), "utf8");
  expect(page).toContain("&#60;script&#62;");
  expect(page).not.toContain("<script");
  expect(page).toContain(readFileSync(join(cwd, "chart.svg"), "utf8"));
});

test("regression shows a method that cannot do it", () => {
  const table = outputOf("sweep data.csv --regression --label 1 --methods packed,awm --seeds 1");
  expect(table).toMatch(/awm +any +cannot run: awm is not for regression/);
  expect(table).toMatch(/Smallest within 1% of the best: .* RMSE/);
});

test.each([
  ["--html data.csv", 1, "is the data"],
  ["--svg missing/chart.svg", 1, "IO_FAILED"],
  ["--within 1", 2, "percentage"],
])("%s is refused, and the data is kept", (flags, status, message) => {
  const result = kilolearn(`sweep data.csv ${flags}`);
  expect(result).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(message) });
  expect(readFileSync(join(cwd, "data.csv"), "utf8")).toBe(CSV);
});
