import { inputOf, judge } from "./trial.js";

// Runs trials from the given one on. It says which it is about to run, so that the process that
// watches it knows the input if this one hangs or dies.

export interface Progress {
  next: number;
  /** Of the trial before. */
  verdict?: string;
  residentBytes: number;
}

let verdict: string | undefined;
for (let next = Number(process.argv[2]); process.connected; next++) {
  const { form, bytes } = inputOf(next);
  const progress: Progress = { next, verdict, residentBytes: process.memoryUsage.rss() };
  await new Promise((sent) => process.send?.(progress, sent));
  verdict = judge(form, bytes);
}
