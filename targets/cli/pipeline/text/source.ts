import fs from "node:fs";
import { fail } from "../../../../src/errors.js";
import { failLongLine, LINE_BYTES_MAX } from "../../../../src/formats/rows.js";
import { failToAccess } from "../../system/failures.js";
import { note } from "../../system/terminal.js";
import { CHUNK_BYTES, type Chunks, decompress, peek, readChunks } from "./bytes.js";
import { decodeLines, looksForeign } from "./code-pages.js";
import { toUtf8 } from "./encoding.js";

/** How much of a pipe is held, to be looked through before it is read. */
const LOOK_AHEAD_BYTES_MAX = 32 * 1024 * 1024;
const PAUSE_MS = 200;

export interface LineOptions {
  encoding?: string;
  skipLines?: number;
  skipBadRows?: boolean;
}

/** "look" leaves a pipe to be read again. "glance" does too, and ends when the pipe pauses. */
export type Pass = "read" | "look" | "glance";

export function endsLinesWithReturns(head: Buffer): boolean {
  const at = head.indexOf(13);
  return at >= 0 && !head.subarray(0, at + 3).includes(10);
}

/** Old Macintosh files end their lines with a carriage return alone. */
async function* withLineFeeds(chunks: Chunks): Chunks {
  const { head, all } = await peek(
    chunks,
    (start) =>
      start.length > LINE_BYTES_MAX || start.includes(10) || start.subarray(0, -2).includes(13),
  );
  const replacing = endsLinesWithReturns(head);
  for await (const chunk of all) {
    for (let at = replacing ? chunk.indexOf(13) : -1; at >= 0; at = chunk.indexOf(13, at)) {
      chunk[at] = 10;
    }
    yield chunk;
  }
}

/** Cuts at line ends. The last line gets one if it has none. */
async function* wholeLines(chunks: Chunks): Chunks {
  let buffer = Buffer.alloc(1);
  let held = 0;
  for await (const whole of chunks) {
    for (let start = 0; start < whole.length; start += CHUNK_BYTES) {
      const chunk = whole.subarray(start, start + CHUNK_BYTES);
      const end = chunk.lastIndexOf(10) + 1;
      if (held + (end > 0 ? chunk.indexOf(10) : chunk.length) > LINE_BYTES_MAX) failLongLine();
      const needed = held + chunk.length + 1;
      if (needed > buffer.length) buffer = Buffer.concat([buffer.subarray(0, held)], 2 * needed);
      held += chunk.copy(buffer, held, 0, end || chunk.length);
      if (end === 0) continue;
      yield buffer.subarray(0, held);
      held = chunk.copy(buffer, 0, end);
    }
  }
  buffer[held] = 10;
  if (held > 0) yield buffer.subarray(0, held + 1);
}

function pause(): Promise<undefined> {
  return new Promise((resolve) => setTimeout(() => resolve(undefined), PAUSE_MS).unref());
}

/** A file or a pipe, as blocks of whole lines, however it was compressed or encoded. */
export class Source {
  readonly path: string;
  readonly name: string;
  readonly flags: LineOptions;
  /** `undefined` for a pipe. */
  readonly sizeBytes: number | undefined;
  private pipe: Chunks | undefined;
  private awaited: Promise<IteratorResult<Buffer>> | undefined;
  private readonly held: Buffer[] = [];
  private heldBytes = 0;
  private isUsedUp = false;
  private isLegacy = false;

  constructor(path: string, flags: LineOptions) {
    this.path = path;
    this.name = path === "-" ? "standard input" : path;
    this.flags = flags;
    try {
      const stats = path === "-" ? undefined : fs.statSync(path);
      if (stats?.isDirectory()) fail("IO_FAILED", `cannot read ${path}: it is a folder`);
      this.sizeBytes = stats?.isFile() ? stats.size : undefined;
    } catch (error) {
      failToAccess(`read ${path}`, error);
    }
  }

  async *blocks(pass: Pass): Chunks {
    if (this.sizeBytes !== undefined) return yield* this.open();
    if (this.isUsedUp) fail("IO_FAILED", `cannot read ${this.name} twice: give a file`);
    this.pipe ??= this.open();
    this.isUsedUp = pass === "read";
    yield* this.isUsedUp ? this.held.splice(0) : this.held;
    while (this.isUsedUp || this.heldBytes < LOOK_AHEAD_BYTES_MAX) {
      this.awaited ??= this.pipe.next();
      const mayPause = pass === "glance" && this.held.length > 0;
      const next = await (mayPause ? Promise.race([this.awaited, pause()]) : this.awaited);
      if (!next || next.done) return;
      this.awaited = undefined;
      if (!this.isUsedUp) {
        this.held.push(Buffer.from(next.value));
        this.heldBytes += next.value.length;
      }
      yield next.value;
    }
  }

  decode(block: Buffer): string {
    return decodeLines(block, () => {
      if (this.isLegacy) return;
      if (looksForeign(block)) {
        fail(
          "AMBIGUOUS_INPUT",
          "the text is neither UTF-8 nor Western: give its --encoding, such as windows-1251 or shift_jis",
        );
      }
      this.isLegacy = true;
      note(`${this.name}: not UTF-8, so read as windows-1252 (--encoding names another)`);
    });
  }

  private open(): Chunks {
    const stored = readChunks(this.path, this.sizeBytes !== undefined);
    return wholeLines(withLineFeeds(toUtf8(decompress(stored), this.flags.encoding)));
  }
}

const pipes = new Map<string, Source>();

/** A pipe has one source, which holds what has been looked at. */
export function sourceOf(path: string, flags: LineOptions): Source {
  const source = pipes.get(path) ?? new Source(path, flags);
  if (source.sizeBytes === undefined) pipes.set(path, source);
  return source;
}
