import fs from "node:fs";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import type { Block, LineKernel } from "../../../../runtime/line-kernel.js";
import { LINE_FEED } from "../../../../src/formats/rows.js";
import { failToAccess } from "../../system/failures.js";
import { CHUNK_BYTES, isGzipped } from "../text/bytes.js";
import { plainTextStart } from "../text/encoding.js";
import type { Access, InputFile } from "../text/input-file.js";
import { endsLinesWithReturns } from "../text/lines.js";
import { newRing, Segments } from "./segments.js";
import { threads } from "./threads.js";

/** Below this, a second thread would take longer to start than it saves. */
const PARALLEL_BYTES_MIN = 16 * 1024 * 1024;

async function* streamedBlocks(file: InputFile, access: Access, kernel: LineKernel) {
  for await (const lines of file.chunks(access)) yield kernel.readCopy(lines);
}

/** Where the file's text starts, if its bytes are its lines as they stand. */
function textStartOf(file: InputFile, descriptor: number): number | undefined {
  const room = Buffer.alloc(CHUNK_BYTES);
  const head = room.subarray(0, fs.readSync(descriptor, room, 0, room.length, 0));
  const hasLines = !isGzipped(head) && head.includes(LINE_FEED) && !endsLinesWithReturns(head);
  return hasLines ? plainTextStart(head, file.options.encoding) : undefined;
}

/** A block for each chunk of a file's lines, valid until the next is asked for. */
export async function* readBlocks(
  file: InputFile,
  access: Access,
  kernel: LineKernel,
): AsyncGenerator<Block> {
  const { sizeBytes = 0 } = file;
  const { program } = threads;
  if (program === undefined || sizeBytes < PARALLEL_BYTES_MIN || availableParallelism() < 2) {
    return yield* streamedBlocks(file, access, kernel);
  }
  let descriptor: number | undefined;
  let worker: Worker | undefined;
  try {
    descriptor = fs.openSync(file.path, "r");
    const textStart = textStartOf(file, descriptor);
    if (textStart === undefined) return yield* streamedBlocks(file, access, kernel);
    const shared = { setup: kernel.setup, descriptor, textStart, sizeBytes, ring: newRing() };
    // What the second thread fails to do, the first does.
    worker = new Worker(new URL(program), { workerData: shared }).on("error", () => {});
    const segments = new Segments(shared, kernel);
    for (let index = 0; index < segments.count; index++) yield segments.take(index);
  } catch (error) {
    failToAccess(`read ${file.name}`, error);
  } finally {
    await worker?.terminate();
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}
