import { spawnSync } from "node:child_process";
import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { classifier, type Engine, windowFeatures } from "kilolearn";
import { HIDDEN } from "../../src/learners/net/layout.js";
import { load } from "../../targets/entries/net.js";
import { hasData, readLines } from "../lib/data.js";
import { elapsedMs, median, printTable, seeds, skip } from "../lib/report.js";
import { readSuiteTable } from "../lib/table-suite.js";
import { classesOf, type Labelled } from "../lib/tables.js";

// `net` at 8 KiB: from a file to a saved model beside Vowpal Wabbit's network with as many hidden
// units, and one call at a time. The peer takes minutes: MEGABYTES and ROUNDS change the race.

const TABLES = ["letter", "shuttle"];
const MEGABYTES = Number(process.env.MEGABYTES ?? 100);
const ROUNDS = Number(process.env.ROUNDS ?? 1);
const CALLS = 5000;

function seconds(command: string, args: string[]): number {
  const timed = elapsedMs(() => {
    const { status, stderr } = spawnSync(command, args, { encoding: "utf8" });
    if (status !== 0) throw new Error(`${command} failed: ${stderr}`);
  });
  return timed / 1000;
}

function writeRepeated(path: string, header: string, lines: string[], times: number): void {
  const body = Buffer.from(`${lines.join("\n")}\n`);
  writeFileSync(path, header);
  for (let i = 0; i < times; i++) appendFileSync(path, body);
}

/** Its classes count from 1, and it needs no zeros. */
function asVw(line: string): string {
  const cells = line.split(",");
  const label = Number(cells.pop()) + 1;
  return `${label} | ${cells.flatMap((cell, i) => (cell === "0" ? [] : `${i}:${cell}`)).join(" ")}`;
}

function race(name: string, vw: string, folder: string): Record<string, string | number> {
  const [csv, vwText, saved] = ["rows.csv", "rows.vw", "model"].map((file) => join(folder, file));
  const [header, ...lines] = readLines(`tables/${name}.csv`);
  const times = Math.ceil((1e6 * MEGABYTES) / lines.join("\n").length);
  writeRepeated(csv, `${header}\n`, lines, times);
  writeRepeated(vwText, "", lines.map(asVw), times);
  const rounds = seeds(ROUNDS).map(() => {
    const flags = ["--method", "net", "--budget", "8KiB", "--save", saved];
    const ours = seconds(process.execPath, ["dist/cli.js", "train", csv, ...flags]);
    const { store } = load(readFileSync(saved));
    const hidden = store.parts.shape[HIDDEN];
    const theirFlags = ["--oaa", `${store.outputs}`, "--nn", `${hidden}`, "-f", saved, "--quiet"];
    return { ours, hidden, theirs: seconds(vw, ["-d", vwText, ...theirFlags]) };
  });
  return {
    Table: name,
    Rows: (times * lines.length).toLocaleString("en"),
    "Hidden units": rounds[0].hidden,
    net: `${median(rounds.map(({ ours }) => ours)).toFixed(1)} s`,
    "vw --nn": `${median(rounds.map(({ theirs }) => theirs)).toFixed(1)} s`,
    "Times as fast": median(rounds.map(({ ours, theirs }) => theirs / ours)).toFixed(1),
  };
}

function microseconds<Item>(items: Item[], call: (item: Item) => unknown): string {
  const passes = seeds(5).map(() => elapsedMs(() => items.forEach(call)));
  return ((1000 * median(passes)) / items.length).toFixed(1);
}

function latencies(input: string, examples: Labelled[]): Record<string, string> {
  const cells = (["wasm", "js"] as Engine[]).flatMap((engine) => {
    const model = classifier({ method: "net", engine, classes: classesOf(examples) });
    return [
      [`learn, ${engine}`, microseconds(examples, ({ x, y }) => model.learn(x, y))],
      [`predict, ${engine}`, microseconds(examples, ({ x }) => model.predict(x))],
    ];
  });
  return { Input: input, ...Object.fromEntries(cells) };
}

function timeCalls(): void {
  const rows = TABLES.map((name) => latencies(name, readSuiteTable(name).slice(0, CALLS)));
  printTable("Microseconds a call, on records", rows);
  const samples = Int16Array.from(seeds(150), (i) => (i * i) % 1009);
  const options = { channels: 3, into: new Float32Array(30) };
  const each = microseconds(seeds(CALLS), () => windowFeatures(samples, options));
  console.log(`\nThe features of a window of 3 x 50 samples take ${each} microseconds.`);
}

function raceAll(vw: string): void {
  const folder = mkdtempSync(join(tmpdir(), "kilolearn-"));
  try {
    const rows = TABLES.map((name) => race(name, vw, folder));
    printTable(`From ${MEGABYTES} MB of CSV, or the same rows in VW's format, to a model`, rows);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

if (hasData()) {
  timeCalls();
  if (process.env.VW) raceAll(process.env.VW);
  else skip("the race with Vowpal Wabbit", "its binary in VW");
} else skip("the speed of net", "the data sets in KILOLEARN_DATA");
