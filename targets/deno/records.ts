import { createHash } from "node:crypto";
import { mkdirSync } from "node:fs";
import { type FileHandle, open, readFile, rename, rm } from "node:fs/promises";
import { join } from "node:path";
import { platform } from "node:process";
import type { Answer } from "../server/answer.js";

type Change = (record: Uint8Array | undefined) => Answer;

async function readIfPresent(path: string): Promise<Uint8Array | undefined> {
  try {
    return await readFile(path);
  } catch (error) {
    if ((error as { code?: string }).code === "ENOENT") return undefined;
    throw error;
  }
}

async function flush(file: FileHandle, bytes?: Uint8Array): Promise<void> {
  try {
    if (bytes) await file.writeFile(bytes);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** One file for each key, replaced whole. A directory must have one process to itself. */
export class RecordFiles {
  private readonly directory: string;
  /** The last change in the queue, for each key that has any. */
  private readonly queues = new Map<string, Promise<unknown>>();

  constructor(directory: string) {
    mkdirSync(directory, { recursive: true });
    this.directory = directory;
  }

  /** Runs a change after those before it, and resolves once its record is on the disk. */
  update(key: string, change: Change): Promise<Response> {
    const before = this.queues.get(key) ?? Promise.resolve();
    const response = before.then(() => this.apply(key, change));
    const leave = (): void => {
      if (this.queues.get(key) === settled) this.queues.delete(key);
    };
    const settled = response.then(leave, leave);
    this.queues.set(key, settled);
    return response;
  }

  private async apply(key: string, change: Change): Promise<Response> {
    // A digest is a safe name whatever the key holds, also where names ignore case.
    const path = join(this.directory, createHash("sha256").update(key).digest("hex"));
    const draft = `${path}.draft`;
    const { response, record } = change(await readIfPresent(path));
    if (record === undefined) return response;
    if (record) {
      await flush(await open(draft, "w", 0o600), record);
      await rename(draft, path);
    } else {
      await rm(draft, { force: true });
      await rm(path);
    }
    // Windows cannot open a directory to flush it.
    if (platform !== "win32") await flush(await open(this.directory, "r"));
    return response;
  }
}
