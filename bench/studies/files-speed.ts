import { spawnSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { hasData, readData } from "../lib/data.js";
import { median, printTable, seeds, skip } from "../lib/report.js";

// From a file to a saved model, as whole processes. Large files are public ones repeated.

const ROUNDS = 3;
const LIBSVM_MB = 300;
const TABLE_MB = [10, 100];
const TABLES = [
  { file: "adult-train.csv", hasHeader: false },
  { file: "elec2.csv", hasHeader: true },
  { file: "sms-spam.tsv", hasHeader: false },
];

const folder = mkdtempSync(join(tmpdir(), "kilolearn-"));
const [data, meter] = [join(folder, "data"), join(folder, "meter.cjs")];

/** Returns the file's size in MB. */
function writeRepeated(content: Buffer, megabytes: number, hasHeader = false): number {
  writeFileSync(data, content);
  const rows = content.subarray(hasHeader ? content.indexOf(10) + 1 : 0);
  while (statSync(data).size < 1e6 * megabytes) appendFileSync(data, rows);
  return statSync(data).size / 1e6;
}

function timed(command: string, args: string[]): { seconds: number; stdout: string } {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(command, args, { encoding: "utf8" });
  if (status !== 0) throw new Error(`${command} failed: ${stderr}`);
  return { seconds: (performance.now() - start) / 1000, stdout };
}

function train(): { seconds: number; residentMb: number } {
  const args = ["-r", meter, "dist/cli.js", "train", data, "--save", join(folder, "model")];
  const rounds = seeds(ROUNDS).map(() => timed(process.execPath, args));
  const peaks = rounds.map(({ stdout }) => Number(stdout.trim().split("\n").at(-1)));
  return {
    seconds: median(rounds.map(({ seconds }) => seconds)),
    residentMb: Math.round((1024 * Math.max(...peaks)) / 1e6),
  };
}

function raceLibsvm(peer: string | undefined): void {
  const megabytes = writeRepeated(readData("streams/reuters-acq.libsvm"), LIBSVM_MB);
  const { seconds, residentMb } = train();
  const row: Record<string, string> = {
    File: `reuters-acq, ${megabytes.toFixed(0)} MB`,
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
  const rows = TABLES.flatMap(({ file, hasHeader }) =>
    TABLE_MB.map((size) => {
      const megabytes = writeRepeated(readData(`files/${file}`), size, hasHeader);
      const { seconds, residentMb } = train();
      return {
        File: file,
        MB: megabytes.toFixed(0),
        Seconds: seconds.toFixed(2),
        "MB/s": (megabytes / seconds).toFixed(0),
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
      process.on("exit", () => console.log(process.resourceUsage().maxRSS));`,
  );
  if (hasData()) {
    raceLibsvm(process.env.WMSKETCH);
    measureTables();
  } else skip("the speed of the readers", "the data sets in KILOLEARN_DATA");
} finally {
  rmSync(folder, { recursive: true });
}
