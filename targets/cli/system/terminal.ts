import { once } from "node:events";

const PROGRESS_INTERVAL_MS = 100;
const CLEAR_LINE = "\r\x1b[K";
/** Controls, and the marks that break a line or turn its direction. */
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

let isProgressShown = false;
let progressShownAt: number | undefined;

/** Users' text, made unable to steer a terminal or to break a line. */
export function printable(text: string): string {
  return text.replace(
    UNPRINTABLE,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

function clearProgress(): void {
  if (isProgressShown) process.stderr.write(CLEAR_LINE);
  isProgressShown = false;
}

/** Writes a result, and waits for a slow reader so that output does not pile up. */
export async function print(text: string): Promise<void> {
  clearProgress();
  if (!process.stdout.write(`${text}\n`)) await once(process.stdout, "drain");
}

export function printJson(value: unknown): Promise<void> {
  return print(JSON.stringify(value, null, 2).split("\n").map(printable).join("\n"));
}

/** One line for the person at the terminal, apart from the results. */
export function note(text: string): void {
  clearProgress();
  process.stderr.write(`${printable(text)}\n`);
}

export function aligned(rows: (string | number)[][]): string {
  const cells = rows.map((row) => row.map((cell) => printable(String(cell))));
  const widths: number[] = [];
  for (const row of cells) {
    for (const [i, cell] of row.entries()) widths[i] = Math.max(widths[i] ?? 0, cell.length);
  }
  const lines = cells.map((row) => row.map((cell, i) => cell.padEnd(widths[i])).join("  "));
  return lines.map((line) => line.trimEnd()).join("\n");
}

/** A line that rewrites itself until something else is written. It is shown only on a terminal. */
export function showProgress(describe: () => string): void {
  if (!process.stderr.isTTY) return;
  progressShownAt ??= performance.now();
  if (performance.now() - progressShownAt < PROGRESS_INTERVAL_MS) return;
  progressShownAt = performance.now();
  const width = (process.stderr.columns || 80) - 1;
  process.stderr.write(CLEAR_LINE + printable(describe()).slice(0, width));
  isProgressShown = true;
}
