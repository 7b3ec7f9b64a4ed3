import { fork } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { describeForgery } from "./fuzz/forge.js";
import { inputOf, judge } from "./fuzz/trial.js";
import type { Progress } from "./fuzz/worker.js";
import { forms } from "./project/forms.js";

// `npm run fuzz -- --seconds 600` forges snapshots of every method, or of those in `METHODS`, and
// keeps the first input for each kind of fault. `--replay FILE` runs a kept input again.

const { values: flags } = parseArgs({
  options: {
    seconds: { type: "string", default: "60" },
    "first-trial": { type: "string", default: "1" },
    "trial-seconds": { type: "string", default: "5" },
    "memory-mib": { type: "string", default: "512" },
    keep: { type: "string", default: join(tmpdir(), "kilolearn-fuzz") },
    replay: { type: "string" },
  },
});

function positive(name: "seconds" | "first-trial" | "trial-seconds" | "memory-mib"): number {
  if (!(Number(flags[name]) > 0)) throw new Error(`--${name} takes a number above 0`);
  return Number(flags[name]);
}

const counts = new Map<string, number>();
/** The time counts from the first trial, so that a slow start cannot use it up. */
let deadline = Number.POSITIVE_INFINITY;

function record(trial: number, verdict: string): void {
  if (verdict === "refused" || verdict === "survived") {
    counts.set(verdict, (counts.get(verdict) ?? 0) + 1);
    return;
  }
  const { form, original, bytes } = inputOf(trial);
  const kind = `${form[1].name} ${verdict}`;
  counts.set(kind, (counts.get(kind) ?? 0) + 1);
  if (counts.get(kind) !== 1) return;
  mkdirSync(flags.keep, { recursive: true });
  const path = join(flags.keep, `${form[1].name}-${trial}.json`);
  const snapshot = Buffer.from(bytes).toString("base64");
  writeFileSync(path, JSON.stringify({ form: form[0], verdict, snapshot }));
  console.log(`${kind}\n  ${form[0]} with ${describeForgery(original, bytes)}\n  ${path}`);
  process.exitCode = 1;
}

/** Runs one worker until the deadline or a fault that ends it. Resolves to the next trial. */
function watchWorker(first: number): Promise<number> {
  const worker = fork(new URL("./fuzz/worker.ts", import.meta.url), [String(first)], {
    execArgv: [...process.execArgv, `--max-old-space-size=${positive("memory-mib")}`],
  });
  let running: number | undefined;
  let timer: NodeJS.Timeout | undefined;
  const stop = (fault?: string): void => {
    if (fault && running !== undefined) record(running, fault);
    worker.kill("SIGKILL");
  };
  worker.on("message", ({ next, verdict, residentBytes }: Progress) => {
    if (worker.killed) return;
    clearTimeout(timer);
    deadline = Math.min(deadline, Date.now() + 1000 * positive("seconds"));
    const isOver = verdict && residentBytes > positive("memory-mib") * 2 ** 20;
    if (isOver) return stop("passes the memory cap");
    if (verdict) record(next - 1, verdict);
    if (Date.now() > deadline) return stop();
    running = next;
    timer = setTimeout(stop, 1000 * positive("trial-seconds"), "hangs");
  });
  return new Promise((resolve, reject) => {
    worker.on("close", () => {
      clearTimeout(timer);
      if (running === undefined && Date.now() <= deadline)
        reject(new Error("no trial could start"));
      else if (!worker.killed && running !== undefined) record(running, "ends the process");
      resolve((running ?? first) + 1);
    });
  });
}

if (flags.replay) {
  const kept = JSON.parse(readFileSync(flags.replay, "utf8"));
  const form = forms.find(([title]) => title === kept.form);
  if (!form) throw new Error(`there is no form ${kept.form}`);
  console.log(`${kept.form}: ${judge(form, Buffer.from(kept.snapshot, "base64"))}`);
} else {
  let trial = positive("first-trial");
  while (Date.now() < deadline) trial = await watchWorker(trial);
  for (const [kind, count] of counts) console.log(`${String(count).padStart(9)}  ${kind}`);
}
