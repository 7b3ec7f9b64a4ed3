import { countText } from "../../../../src/analysis/figures.js";
import type { SweepProgress } from "../../../../src/analysis/sweep/options.js";
import { LINE_FEED } from "../../../../src/formats/rows.js";
import type { Examples } from "../../pipeline/examples.js";
import type { InputOptions } from "../../pipeline/readers/options.js";
import type { FileBatch } from "../../pipeline/rows/batcher.js";
import { inputFileOf } from "../../pipeline/text/input-file.js";
import { showProgress } from "../../system/terminal.js";

/** Before this, the engine is still warming up and the pace says little. */
const SETTLING_MS = 1000;

function durationText(ms: number): string {
  const seconds = Math.ceil(ms / 1000);
  if (seconds < 100) return `${seconds} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 100 ? `${minutes} min` : `${(minutes / 60).toFixed(1)} h`;
}

/** `undefined` for a pipe, and where nobody watches. A sweep takes far longer than this reading. */
async function countLines(path: string, options: InputOptions): Promise<number | undefined> {
  const file = inputFileOf(path, options);
  if (!process.stderr.isTTY || file.sizeBytes === undefined) return undefined;
  let lines = 0;
  // What is wrong with the file is said with its line, once the sweep gets there.
  try {
    for await (const chunk of file.chunks("look")) {
      for (let at = chunk.indexOf(LINE_FEED); at >= 0; at = chunk.indexOf(LINE_FEED, at + 1))
        lines++;
    }
  } catch {
    return undefined;
  }
  return lines;
}

/** A file's batches, and a line on the terminal with the share done and the time left. */
export async function watch(path: string, options: InputOptions, input: Examples) {
  const lines = await countLines(path, options);
  const startMs = performance.now();
  let linesDone = 0;
  const estimate = ([start, end]: [number, number]): string[] => {
    if (!lines) return [];
    const share = start + (end - start) * Math.min(1, linesDone / lines);
    const spentMs = performance.now() - startMs;
    const done = `${Math.floor(100 * share)}% done`;
    if (spentMs < SETTLING_MS || share === 0) return [done];
    return [done, `about ${durationText((spentMs * (1 - share)) / share)} left`];
  };
  return {
    async *batches(): AsyncGenerator<FileBatch> {
      linesDone = 0;
      for await (const batch of input.batches()) {
        // A row may take several lines, so its line says more than a count, unless it was moved.
        linesDone = options.shuffle ? linesDone + batch.lines.length : (batch.lines.at(-1) ?? 0);
        yield batch;
      }
    },
    onProgress({ pass, passes, examples, shares = [0, 1] }: SweepProgress): void {
      const round = passes > 1 ? [`pass ${pass} of ${passes}`] : [];
      showProgress(() =>
        [...estimate(shares), ...round, `${countText(examples)} examples`].join(", "),
      );
    },
  };
}
