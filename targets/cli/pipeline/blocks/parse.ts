import fs from "node:fs";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import type { Block } from "../../../../runtime/libsvm-reader.js";
import { failLongLine, LINE_FEED } from "../../../../src/formats/rows.js";
import { failAt, failToAccess } from "../../system/failures.js";
import { isGzipped } from "../text/bytes.js";
import { isPlain } from "../text/encoding.js";
import type { InputFile } from "../text/input-file.js";
import { endsLinesWithReturns } from "../text/lines.js";
import { type BlockKernel, KERNELS, type KernelName } from "./kernels.js";
import { ringFor, Segments } from "./segments.js";
import { threads } from "./threads.js";

/** Below this, a second thread would take longer to start than it saves. */
const PARALLEL_BYTES_MIN = 32 * 1024 * 1024;
const HEAD_BYTES = 65536;

/** The kernel gives up on a block after this many bad lines. */
function problemsMaxOf({ options }: InputFile): number {
  return options.skipBadRows ? Number.POSITIVE_INFINITY : 1;
}

async function* streamedBlocks(file: InputFile, kernel: BlockKernel): AsyncGenerator<Block> {
  for await (const lines of file.chunks("read")) {
    kernel.text(lines.length).set(lines);
    yield kernel.read(0, lines.length, problemsMaxOf(file));
  }
}

/** Whether the file's bytes are its lines as they stand, so that it can be read at any position. */
function isSeekable(file: InputFile, descriptor: number): boolean {
  const room = Buffer.alloc(HEAD_BYTES);
  const head = room.subarray(0, fs.readSync(descriptor, room, 0, HEAD_BYTES, 0));
  const isText = !isGzipped(head) && isPlain(head, file.options.encoding);
  return isText && head.includes(LINE_FEED) && !endsLinesWithReturns(head);
}

async function* blocksOf(file: InputFile, kernel: BlockKernel, kernelName: KernelName) {
  const { sizeBytes } = file;
  if (sizeBytes === undefined) return yield* streamedBlocks(file, kernel);
  const descriptor = fs.openSync(file.path, "r");
  let worker: Worker | undefined;
  try {
    if (!isSeekable(file, descriptor)) return yield* streamedBlocks(file, kernel);
    const { program } = threads;
    const isParallel =
      program !== undefined && sizeBytes >= PARALLEL_BYTES_MIN && availableParallelism() > 1;
    const shared = { kernelName, descriptor, sizeBytes, ring: ringFor(isParallel) };
    if (isParallel) {
      // What the second thread fails to do, the first does.
      worker = new Worker(new URL(program), { workerData: shared }).on("error", () => {});
    }
    const segments = new Segments(shared, kernel);
    for (let index = 0; index < segments.count; index++) {
      const segment = segments.take(index, problemsMaxOf(file));
      yield segment;
      if (segment.endsInLongLine) failLongLine();
    }
  } catch (error) {
    failToAccess(`read ${file.name}`, error);
  } finally {
    await worker?.terminate();
    fs.closeSync(descriptor);
  }
}

async function* numbered(file: InputFile, blocks: AsyncIterable<Block>) {
  let line = 1;
  try {
    for await (const block of blocks) {
      yield { block, firstLine: line };
      line += block.lineCount;
    }
  } catch (error) {
    failAt(`${file.name}:${line}`, error);
  }
}

/** A file's blocks, each with its first line, or `undefined` where the kernel cannot run. */
export function readBlocks(file: InputFile, kernelName: KernelName) {
  const kernel = KERNELS[kernelName]();
  return kernel && numbered(file, blocksOf(file, kernel, kernelName));
}
