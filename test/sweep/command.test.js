import { execSync, spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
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

function kilolearn(words, input, node = []) {
  const command = [...node, resolve("dist/cli.js"), ...words.split(" ")];
  return spawnSync(process.execPath, command, { cwd, input, encoding: "utf8" });
}

function outputOf(words, input) {
  const { status, stdout, stderr } = kilolearn(words, input);
  expect(status, stderr).toBe(0);
  return stdout;
}

/** Gives the last lines of a report to a shell, as a user would. */
function runCommandIn(report) {
  const script = `kilolearn() { "$NODE" "$CLI" "$@" --json; }\n${report.split(/^To make .*:$/m)[1]}`;
  const env = { NODE: process.execPath, CLI: resolve("dist/cli.js") };
  return JSON.parse(execSync(script, { cwd, env, stdio: "pipe" }));
}

test("by default it names the smallest model, which train then makes", () => {
  const table = outputOf("sweep data.csv --seeds 1");
  const [, error] = /Smallest within 1 point of the best: .* with .*,\s([\d.]+)%\serror/.exec(
    table,
  );
  const trained = runCommandIn(table);
  expect((100 * trained.errorRate).toFixed(2)).toBe(error);
  expect(table).toMatch(/packed +256 B +too small: needs \d+ bytes/);
});

test("the train command reads the file as the sweep did, and the page has it too", () => {
  writeFileSync(join(cwd, "it's.tsv"), CSV.replaceAll(",", "\t"));
  const reading = "--delimiter tab --header --label city --ignore <script>,=1+1 --shuffle-seed 4";
  const table = outputOf(`sweep it's.tsv ${reading} --methods packed --seeds 2, --html made.html`);
  const [, error] = /Smallest .* ([\d.]+)% error/.exec(table);
  expect((100 * runCommandIn(table).errorRate).toFixed(2)).toBe(error);
  const [, shown] = /<code>(.*)<\/code>/.exec(readFileSync(join(cwd, "made.html"), "utf8"));
  expect(
    shown.replace(/<\/?span>/g, "").replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)),
  ).toBe(table.split("To make it:")[1].replaceAll("\\\n  ", "").trim());
});

test.each([
  ["data.csv --budgets 256,128KiB", /^hashing:variant=strong +128 KiB +131,072 /m],
  ["data.csv --methods all --budgets 1KiB", /^probabilistic-truncation\s+1 KiB /m],
  ["data.csv --methods awm:rate=0.5:l2=0.00001:loss=logistic --budgets 1KiB", /logistic\n +1 KiB /],
  ["huge.csv --regression --methods packed,awm --budgets 1KiB,1MiB", /^packed +1 MiB .*e\+1\d /m],
])("sweep %s fits 80 columns", (words, line) => {
  const rows = lines.map((_, i) => `${i % 7},${((i % 7) + (i % 3)) * 1e18}`);
  writeFileSync(join(cwd, "huge.csv"), `x,y\n${rows.join("\n")}`);
  const printed = outputOf(`sweep ${words} --seeds 2 --reference-budget 1MiB`);
  expect(printed.split("\n").filter(({ length }) => length > 80)).toEqual([]);
  expect(printed).toMatch(line);
});

test.each(["", "--shuffle", "--memory 1"])(
  "a terminal is told the share done and the time left %s",
  (flag) => {
    writeFileSync(join(cwd, "long.csv.gz"), gzipSync(CSV + `${lines.join("\n")}\n`.repeat(9)));
    writeFileSync(
      join(cwd, "terminal.mjs"),
      "process.stderr.isTTY = true; let ms = 0; performance.now = () => (ms += 500);",
    );
    const words = `sweep long.csv.gz --methods hashing --budgets 1KiB --seeds 2 ${flag}`.trim();
    const { stderr } = kilolearn(words, undefined, ["--import", "./terminal.mjs"]);
    const shown = [
      ...stderr.matchAll(/(\d+)% done, about (\d+) s left, (?:pass (\d) of (2), )?([\d,]+) ex/g),
    ];
    expect(shown.length).toBeGreaterThan(3);
    for (const [, percent, , pass = 1, passes = 1, examples] of shown) {
      const share = (pass - 1 + examples.replace(",", "") / 5000) / passes;
      expect(Math.abs(percent - 100 * share)).toBeLessThan(1.5);
    }
    expect(Number(shown[0][2])).toBeGreaterThan(5);
    expect(Number(shown.at(-1)[2])).toBeLessThan(2);
  },
);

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
