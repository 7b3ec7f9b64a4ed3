import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { caseOf } from "./fuzz-readers/cases.js";

// `npx tsx scripts/fuzz-readers.ts --seconds 600` reads damaged files of every format. A fault is a
// crash, a hang, too much memory, a refusal that names no file, or engines that disagree. The first
// input of each kind of fault is kept, and `--first-trial` starts from its number again.

const ROUND_SECONDS = 30;
const { values: flags } = parseArgs({
  options: {
    seconds: { type: "string", default: "60" },
    "first-trial": { type: "string", default: "1" },
    "trial-seconds": { type: "string", default: "10" },
    "memory-mib": { type: "string", default: "512" },
  },
});
for (const [name, value] of Object.entries(flags)) {
  if (!(Number(value) > 0)) throw new Error(`--${name} takes a number above 0`);
}

const folder = mkdtempSync(join(tmpdir(), "kilolearn-fuzz-"));
const counts = new Map<string, number>();

function record(trial: number, verdict: string): void {
  counts.set(verdict, (counts.get(verdict) ?? 0) + 1);
  if (verdict === "read" || verdict === "refused" || counts.get(verdict) !== 1) return;
  const { name, bytes, flags: inputFlags } = caseOf(trial);
  const path = join(folder, `${trial}-${name}`);
  writeFileSync(path, bytes);
  console.log(`${verdict}\n  ${path} ${JSON.stringify(inputFlags)}`);
  process.exitCode = 1;
}

/** A round prints a verdict for each trial, so the one that ends it is the next. */
function runRound(first: number, seconds: number): number {
  const program = fileURLToPath(new URL("./fuzz-readers/round.ts", import.meta.url));
  const limits = [first, seconds, flags["trial-seconds"], flags["memory-mib"]].map(String);
  const { stdout, status, error } = spawnSync(
    process.execPath,
    [
      ...process.execArgv,
      `--max-old-space-size=${flags["memory-mib"]}`,
      program,
      folder,
      ...limits,
    ],
    {
      encoding: "utf8",
      stdio: ["ignore", "pipe", "ignore"],
      timeout: 1000 * (seconds + Number(flags["trial-seconds"]) + ROUND_SECONDS),
      killSignal: "SIGKILL",
      maxBuffer: 2 ** 28,
    },
  );
  const verdicts = stdout.split("\n").slice(0, -1);
  if (status !== 0) verdicts.push(error ? "hangs" : "ends the process");
  for (const [i, verdict] of verdicts.entries()) record(first + i, verdict);
  return first + verdicts.length;
}

const deadline = Date.now() + 1000 * Number(flags.seconds);
for (let trial = Number(flags["first-trial"]); Date.now() < deadline; ) {
  trial = runRound(trial, Math.min(ROUND_SECONDS, (deadline - Date.now()) / 1000));
}
for (const [verdict, count] of counts) console.log(`${String(count).padStart(9)}  ${verdict}`);
if (!process.exitCode) rmSync(folder, { recursive: true });
