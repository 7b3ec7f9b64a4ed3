import { spawnSync } from "node:child_process";
import {
  appendFileSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { splitCells, TableSplitter } from "../../src/formats/delimited.js";
import { hasData, readData } from "../lib/data.js";
import { median, printTable, seeds, skip } from "../lib/report.js";
import { SOFS_SHAPES, sofsSource, writeLibsvm } from "../lib/selection-data.js";

// From a file to a saved model, as whole processes. Large files are public ones repeated.

const ROUNDS = Number(process.env.ROUNDS ?? 3);
const LIBSVM_MB = 300;
const BANKING_MB = 50;
const TABLES = [
  { file: "adult-train.csv", hasHeader: false, sizes: [100, 500] },
  { file: "elec2.csv", hasHeader: true, sizes: [100] },
  { file: "sms-spam.tsv", hasHeader: false, sizes: [100] },
];

const folder = mkdtempSync(join(tmpdir(), "kilolearn-"));
const [data, vwData, model, meter] = ["data", "data.vw", "model", "meter.cjs"].map((name) =>
  join(folder, name),
);

interface Run {
  seconds: number;
  learningSeconds: number;
  residentMb: number;
}

/** Returns how many copies of its rows the file has. */
function writeRepeated(content: Buffer, megabytes: number, hasHeader = false): number {
  writeFileSync(data, content);
  const rows = content.subarray(hasHeader ? content.indexOf(10) + 1 : 0);
  let copies = 1;
  for (; megabytesOf(data) < megabytes; copies++) appendFileSync(data, rows);
  return copies;
}

function megabytesOf(path: string): number {
  return Math.floor(statSync(path).size / 1e6);
}

function timed(command: string, args: string[]) {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(command, args, { encoding: "utf8" });
  if (status !== 0) throw new Error(`${command} failed: ${stderr}`);
  return { seconds: (performance.now() - start) / 1000, stdout, stderr };
}

function trainOnce(path: string): Run {
  const args = ["-r", meter, "dist/cli.js", "train", path, "--save", model, "--json"];
  const { seconds, stdout, stderr } = timed(process.execPath, args);
  const residentKib = Number(stderr.trim().split("\n").at(-1));
  const learningSeconds = JSON.parse(stdout).learnMs / 1000;
  return { seconds, learningSeconds, residentMb: Math.round((1024 * residentKib) / 1e6) };
}

function summaryOf(runs: Run[]): Run {
  return {
    seconds: median(runs.map(({ seconds }) => seconds)),
    learningSeconds: median(runs.map(({ learningSeconds }) => learningSeconds)),
    residentMb: Math.max(...runs.map(({ residentMb }) => residentMb)),
  };
}

function train(): Run {
  return summaryOf(seeds(ROUNDS).map(() => trainOnce(data)));
}

/** In each round the peer reads `vwData`, and then kilolearn each of `files`. */
function raceVw(vw: string, loss: string, files: Record<string, string>, flags: string[] = []) {
  const rounds = seeds(ROUNDS).map(() => ({
    theirs: timed(vw, ["--quiet", "-d", vwData, "-f", model, "--loss_function", loss, ...flags])
      .seconds,
    ours: Object.values(files).map(trainOnce),
  }));
  return Object.entries(files).map(([name, path], i) => {
    const { seconds, learningSeconds } = summaryOf(rounds.map(({ ours }) => ours[i]));
    return {
      File: `${name}, ${megabytesOf(path)} MB`,
      kilolearn: `${seconds.toFixed(2)} s`,
      "Of that, learning": `${learningSeconds.toFixed(2)} s`,
      vw: `${median(rounds.map(({ theirs }) => theirs)).toFixed(2)} s`,
      "Its loss": loss,
      "Times as fast": median(rounds.map(({ theirs, ours }) => theirs / ours[i].seconds)).toFixed(
        2,
      ),
    };
  });
}

function raceOnX1(vw: string) {
  writeLibsvm(data, sofsSource(SOFS_SHAPES.X1, 1).pieces(SOFS_SHAPES.X1.train));
  writeFileSync(vwData, readFileSync(data, "latin1").replace(/^\S+/gm, "$& |"));
  const files = { "X1 as LIBSVM": data, "X1 in VW's format": vwData };
  return raceVw(vw, "logistic", files);
}

/** The peer is given the classes as numbers, and the words split and in lower case. */
function raceOnBanking(vw: string) {
  const content = readData("files/banking77-train.csv");
  const [, ...rows] = new TableSplitter(",")
    .split(content.toString())
    .map(({ text }) => splitCells(text, ","));
  const classes = [...new Set(rows.map(([, label]) => label))];
  const lines = rows.map(([text, label]) => {
    const words = text.toLowerCase().match(/[\p{L}\d]+/gu) ?? [];
    return `${classes.indexOf(label) + 1} | ${words.join(" ")}\n`;
  });
  writeFileSync(vwData, lines.join("").repeat(writeRepeated(content, BANKING_MB, true)));
  return ["logistic", "squared"].flatMap((loss) =>
    raceVw(vw, loss, { "banking77 as CSV": data }, ["--oaa", `${classes.length}`]),
  );
}

function raceLibsvm(peer: string | undefined): void {
  writeRepeated(readData("streams/reuters-acq.libsvm"), LIBSVM_MB);
  const { seconds, residentMb } = train();
  const row: Record<string, string> = {
    File: `reuters-acq, ${megabytesOf(data)} MB`,
    kilolearn: `${seconds.toFixed(2)} s`,
    "Peak RSS": `${residentMb} MB`,
  };
  if (peer) {
    const theirs = timed(peer, ["--train", data, "-s", "1", "-w", "10", "-k", "512"]).seconds;
    row["C++"] = `${theirs.toFixed(1)} s`;
    row["Times as fast"] = (theirs / seconds).toFixed(1);
  } else skip("the race with the WM-Sketch authors' C++", "its binary in WMSKETCH");
  printTable("LIBSVM to a model of 8 KiB", [row]);
}

function measureTables(): void {
  const rows = TABLES.flatMap(({ file, hasHeader, sizes }) =>
    sizes.map((size) => {
      writeRepeated(readData(`files/${file}`), size, hasHeader);
      const { seconds, learningSeconds, residentMb } = train();
      return {
        File: file,
        MB: megabytesOf(data),
        Seconds: seconds.toFixed(2),
        "Of that, learning": learningSeconds.toFixed(2),
        "MB/s": (megabytesOf(data) / seconds).toFixed(0),
        "Peak RSS": `${residentMb} MB`,
      };
    }),
  );
  printTable("Tables to a model of 8 KiB, with names", rows);
}

try {
  writeFileSync(
    meter,
    `if (require("node:worker_threads").isMainThread)
      process.on("exit", () => console.error(process.resourceUsage().maxRSS));`,
  );
  if (hasData()) {
    raceLibsvm(process.env.WMSKETCH);
    measureTables();
    const vw = process.env.VW;
    if (vw) printTable("Against Vowpal Wabbit", [...raceOnX1(vw), ...raceOnBanking(vw)]);
    else skip("the races with Vowpal Wabbit", "its binary in VW");
  } else skip("the speed of the readers", "the data sets in KILOLEARN_DATA");
} finally {
  rmSync(folder, { recursive: true });
}
