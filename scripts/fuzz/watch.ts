import { fork } from "node:child_process";

// Trials run in a worker, which says which it is about to run, so that the process that watches it
// knows the input if the worker hangs or dies.

interface Progress {
  next: number;
  /** Of the trial before. */
  verdict?: string;
  residentBytes: number;
}

export const LIMIT_FLAGS = {
  seconds: { type: "string", default: "60" },
  "first-trial": { type: "string", default: "1" },
  "trial-seconds": { type: "string", default: "5" },
  "memory-mib": { type: "string", default: "512" },
} as const;

type Limits = Record<keyof typeof LIMIT_FLAGS, string>;

export interface Fuzzer {
  /** A program that calls `runTrials`. It gets the number of its first trial, and then `args`. */
  worker: URL;
  args?: string[];
  isQuiet?: boolean;
  /** The verdicts that are no fault. */
  sound: string[];
  /** Faults of one kind are counted together. By default the verdict is the kind. */
  kindOf?(trial: number, verdict: string): string;
  /** Saves a trial's input, and says what and where it is. */
  keep(trial: number, verdict: string): string;
}

/** The worker's side. A trial's number decides its input, so the watcher can make it again. */
export async function runTrials<Input>(
  inputOf: (trial: number) => Input,
  judge: (input: Input) => string | Promise<string>,
): Promise<void> {
  let verdict: string | undefined;
  for (let next = Number(process.argv[2]); process.connected; next++) {
    const input = inputOf(next);
    const progress: Progress = { next, verdict, residentBytes: process.memoryUsage.rss() };
    await new Promise((sent) => process.send?.(progress, sent));
    verdict = await judge(input);
  }
}

/** The time counts from the first trial, so that a slow start cannot use it up. */
let deadline = Number.POSITIVE_INFINITY;
const counts = new Map<string, number>();

function record(fuzzer: Fuzzer, trial: number, verdict: string): void {
  const isSound = fuzzer.sound.includes(verdict);
  const kind = isSound ? verdict : (fuzzer.kindOf?.(trial, verdict) ?? verdict);
  counts.set(kind, (counts.get(kind) ?? 0) + 1);
  if (isSound || counts.get(kind) !== 1) return;
  console.log(`${kind}\n  ${fuzzer.keep(trial, verdict)}`);
  process.exitCode = 1;
}

/** Runs one worker until the deadline or a fault that ends it. Resolves to the next trial. */
function watchWorker(fuzzer: Fuzzer, limits: Limits, first: number): Promise<number> {
  const worker = fork(fuzzer.worker, [String(first), ...(fuzzer.args ?? [])], {
    execArgv: [...process.execArgv, `--max-old-space-size=${limits["memory-mib"]}`],
    stdio: fuzzer.isQuiet ? ["ignore", "ignore", "ignore", "ipc"] : "inherit",
  });
  let running: number | undefined;
  let timer: NodeJS.Timeout | undefined;
  const stop = (fault?: string): void => {
    if (fault && running !== undefined) record(fuzzer, running, fault);
    worker.kill("SIGKILL");
  };
  worker.on("message", ({ next, verdict, residentBytes }: Progress) => {
    if (worker.killed) return;
    clearTimeout(timer);
    deadline = Math.min(deadline, Date.now() + 1000 * Number(limits.seconds));
    const isOver = verdict && residentBytes > Number(limits["memory-mib"]) * 2 ** 20;
    if (isOver) return stop("passes the memory cap");
    if (verdict) record(fuzzer, next - 1, verdict);
    if (Date.now() > deadline) return stop();
    running = next;
    timer = setTimeout(stop, 1000 * Number(limits["trial-seconds"]), "hangs");
  });
  return new Promise((resolve, reject) => {
    worker.on("close", () => {
      clearTimeout(timer);
      if (!worker.killed && running !== undefined) record(fuzzer, running, "ends the process");
      else if (!worker.killed) reject(new Error("no trial could start"));
      resolve((running ?? first) + 1);
    });
  });
}

/** Keeps the first input of each kind of fault, and ends with the count of each kind. */
export async function fuzz(limits: Limits, fuzzer: Fuzzer): Promise<void> {
  for (const name of Object.keys(LIMIT_FLAGS) as (keyof Limits)[]) {
    if (!(Number(limits[name]) > 0)) throw new Error(`--${name} takes a number above 0`);
  }
  let trial = Number(limits["first-trial"]);
  while (Date.now() < deadline) trial = await watchWorker(fuzzer, limits, trial);
  for (const [kind, count] of counts) console.log(`${String(count).padStart(9)}  ${kind}`);
}
