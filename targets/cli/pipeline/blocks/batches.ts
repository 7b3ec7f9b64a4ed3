import fs from "node:fs";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { type Block, LibsvmKernel } from "../../../../runtime/libsvm-reader.js";
import type { FileBatch } from "../../../../src/formats/batches.js";
import { failLongLine } from "../../../../src/formats/rows.js";
import type { Label } from "../../../../src/models/labels.js";
import { failAt, failToAccess } from "../../system/failures.js";
import type { BadRows } from "../rows/read.js";
import { isGzipped } from "../text/bytes.js";
import { decodeLines } from "../text/code-pages.js";
import { isPlain } from "../text/encoding.js";
import { endsLinesWithReturns, type Source } from "../text/source.js";
import { Segments, shareFile } from "./segments.js";
import { threads } from "./threads.js";

/** Below this, a second thread would take longer to start than it saves. */
const PARALLEL_BYTES_MIN = 32 * 1024 * 1024;
const HEAD_BYTES = 65536;

async function* streamedBlocks(
  source: Source,
  kernel: LibsvmKernel,
  problemsMax: number,
): AsyncGenerator<Block> {
  for await (const lines of source.blocks("read")) {
    kernel.text(lines.length).set(lines);
    yield kernel.read(0, lines.length, problemsMax);
  }
}

/** Whether the file's bytes are its lines as they stand, so that it can be read at any position. */
function isSeekable(source: Source, file: number): boolean {
  const room = Buffer.alloc(HEAD_BYTES);
  const head = room.subarray(0, fs.readSync(file, room, 0, HEAD_BYTES, 0));
  const isText = !isGzipped(head) && isPlain(head, source.flags.encoding);
  return isText && head.includes(10) && !endsLinesWithReturns(head);
}

async function* fileBlocks(
  source: Source,
  sizeBytes: number,
  kernel: LibsvmKernel,
  problemsMax: number,
): AsyncGenerator<Block> {
  const file = fs.openSync(source.path, "r");
  let worker: Worker | undefined;
  try {
    if (!isSeekable(source, file)) return yield* streamedBlocks(source, kernel, problemsMax);
    const { program } = threads;
    const isParallel =
      program !== undefined && sizeBytes >= PARALLEL_BYTES_MIN && availableParallelism() > 1;
    const shared = shareFile(file, sizeBytes, isParallel);
    if (isParallel) {
      // What the second thread fails to do, the first does.
      worker = new Worker(new URL(program), { workerData: shared }).on("error", () => {});
    }
    const segments = new Segments(shared, kernel);
    for (let index = 0; index < segments.count; index++) {
      const segment = segments.take(index, problemsMax);
      yield segment;
      if (segment.endsInLongLine) failLongLine();
    }
  } catch (error) {
    failToAccess(`read ${source.name}`, error);
  } finally {
    await worker?.terminate();
    fs.closeSync(file);
  }
}

/** Moves the examples that are kept to the front of the block's arrays. */
function keepOnly({ ids, values, offsets }: Block, kept: number[]): void {
  let end = 0;
  const ends = kept.map((index) => {
    ids.copyWithin(end, offsets[index], offsets[index + 1]);
    values.copyWithin(end, offsets[index], offsets[index + 1]);
    end += offsets[index + 1] - offsets[index];
    return end;
  });
  offsets.set(ends, 1);
}

/** Bad labels and bad lines are rejected in the order of the file. */
function batchOf(
  block: Block,
  firstLine: number,
  readLabel: (spelling: unknown) => Label,
  badRows: BadRows,
): FileBatch {
  const problems = block.problems.reverse();
  const rejectBefore = (line: number): void => {
    for (let next = problems.at(-1); next && next.line < line; next = problems.at(-1)) {
      badRows.reject(firstLine + next.line, problems.pop()?.error);
    }
  };
  const [labels, lines, kept]: [Label[], number[], number[]] = [[], [], []];
  for (let i = 0; i < block.labels.length; i++) {
    if (problems.length > 0) rejectBefore(block.lines[i]);
    try {
      labels.push(readLabel(Number.isNaN(block.labels[i]) ? undefined : block.labels[i]));
      lines.push(firstLine + block.lines[i]);
      kept.push(i);
    } catch (error) {
      badRows.reject(firstLine + block.lines[i], error);
    }
  }
  rejectBefore(Number.POSITIVE_INFINITY);
  if (kept.length < block.labels.length) keepOnly(block, kept);
  const offsets = block.offsets.subarray(0, kept.length + 1);
  return { ids: block.ids, values: block.values, offsets, labels, lines };
}

async function* located(
  source: Source,
  blocks: AsyncIterable<Block>,
): AsyncGenerator<[Block, number]> {
  let line = 1;
  try {
    for await (const block of blocks) {
      yield [block, line];
      line += block.lineCount;
    }
  } catch (error) {
    failAt(`${source.name}:${line}`, error);
  }
}

/** A LIBSVM file through the SIMD kernel, or `undefined` where that cannot run. */
export function libsvmBatches(
  source: Source,
  readLabel: (spelling: unknown) => Label,
  badRows: BadRows,
): AsyncGenerator<FileBatch> | undefined {
  const kernel = source.flags.skipLines ? undefined : LibsvmKernel.create(decodeLines);
  if (!kernel) return undefined;
  const problemsMax = source.flags.skipBadRows ? Number.POSITIVE_INFINITY : 1;
  const blocks =
    source.sizeBytes === undefined
      ? streamedBlocks(source, kernel, problemsMax)
      : fileBlocks(source, source.sizeBytes, kernel, problemsMax);
  return (async function* () {
    for await (const [block, firstLine] of located(source, blocks)) {
      const batch = batchOf(block, firstLine, readLabel, badRows);
      if (batch.labels.length > 0) yield batch;
    }
  })();
}
