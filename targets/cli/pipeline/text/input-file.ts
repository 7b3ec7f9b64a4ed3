import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import { fail } from "../../../../src/errors.js";
import { failToAccess } from "../../system/failures.js";
import { note } from "../../system/terminal.js";
import { type Chunks, decompress, readChunks } from "./bytes.js";
import { looksForeign } from "./code-pages.js";
import { toUtf8 } from "./encoding.js";
import { wholeLines, withLineFeeds } from "./lines.js";

/** How much of a pipe is held, to be looked through before it is read. */
const LOOK_AHEAD_BYTES_MAX = 32 * 1024 * 1024;
const PAUSE_MS = 200;

export interface LineOptions {
  encoding?: string;
  skipLines?: number;
  skipBadRows?: boolean;
}

/** "look" leaves a pipe to be read again. "glance" does too, and ends when the pipe pauses. */
export type Access = "read" | "look" | "glance";

function pause(): Promise<undefined> {
  return new Promise((resolve) => setTimeout(() => resolve(undefined), PAUSE_MS).unref());
}

/** A file or a pipe, as chunks of whole lines, however it was compressed or encoded. */
export class InputFile {
  readonly path: string;
  readonly name: string;
  readonly options: LineOptions;
  /** `undefined` for a pipe. */
  readonly sizeBytes: number | undefined;
  private pipe: Chunks | undefined;
  private awaited: Promise<IteratorResult<Buffer>> | undefined;
  private readonly held: Buffer[] = [];
  private heldBytes = 0;
  private isUsedUp = false;
  private isLegacy = false;

  constructor(path: string, options: LineOptions) {
    this.path = path;
    this.name = path === "-" ? "standard input" : path;
    this.options = options;
    try {
      const stats = path === "-" ? undefined : fs.statSync(path);
      if (stats?.isDirectory()) fail("IO_FAILED", `cannot read ${path}: it is a folder`);
      this.sizeBytes = stats?.isFile() ? stats.size : undefined;
    } catch (error) {
      failToAccess(`read ${path}`, error);
    }
  }

  async *chunks(access: Access): Chunks {
    if (this.sizeBytes !== undefined) return yield* this.open();
    if (this.isUsedUp) fail("IO_FAILED", `cannot read ${this.name} twice: give a file`);
    this.pipe ??= this.open();
    this.isUsedUp = access === "read";
    yield* this.isUsedUp ? this.held.splice(0) : this.held;
    while (this.isUsedUp || this.heldBytes < LOOK_AHEAD_BYTES_MAX) {
      this.awaited ??= this.pipe.next();
      const mayPause = access === "glance" && this.held.length > 0;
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

  /** Says so at the first chunk that is not UTF-8, or refuses it. */
  checkEncoding(chunk: Uint8Array): void {
    if (this.isLegacy || isUtf8(chunk)) return;
    if (looksForeign(chunk)) {
      fail(
        "AMBIGUOUS_INPUT",
        "the text is neither UTF-8 nor Western: give its --encoding, such as windows-1251 or shift_jis",
      );
    }
    this.isLegacy = true;
    note(`${this.name}: not UTF-8, so read as windows-1252 (--encoding names another)`);
  }

  private open(): Chunks {
    const stored = readChunks(this.path, this.sizeBytes !== undefined);
    return wholeLines(withLineFeeds(toUtf8(decompress(stored), this.options.encoding)));
  }
}

const pipes = new Map<string, InputFile>();

/** A pipe is opened once, so that what has been looked at is still there to read. */
export function inputFileOf(path: string, options: LineOptions): InputFile {
  const file = pipes.get(path) ?? new InputFile(path, options);
  if (file.sizeBytes === undefined) pipes.set(path, file);
  return file;
}
