import { createHash } from "node:crypto";
import { mkdirSync } from "node:fs";
import { type FileHandle, open, readdir, readFile, rename, rm, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import { platform } from "node:process";
import { setTimeout } from "node:timers";
import { lockDirectory } from "./lock.js";
import { type Change, type Records, Turns } from "./records.js";

const RECORD_OR_DRAFT = /^([\da-f]{64})(?:\.draft)?$/;
const SWEEP_INTERVAL_MS_MAX = 3_600_000;

/** The directories that this process has locked. Services on the same one take turns together. */
const held = new Map<string, { turns: Turns; lock: object | undefined }>();

function turnsIn(directory: string): Turns {
  const path = resolve(directory);
  const holding = held.get(path) ?? { turns: new Turns(), lock: lockDirectory(directory) };
  held.set(path, holding);
  return holding.turns;
}

async function ifPresent<Result>(reading: Promise<Result>): Promise<Result | undefined> {
  try {
    return await reading;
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

/** One file for each key, replaced whole, in a directory that one process has to itself. */
export class FileRecords implements Records {
  readonly #directory: string;
  readonly #turns: Turns;

  constructor(directory: string, idleMs: number) {
    mkdirSync(directory, { recursive: true });
    this.#directory = directory;
    this.#turns = turnsIn(directory);
    if (Number.isFinite(idleMs)) this.#keepSweeping(idleMs);
  }

  update(key: string, change: Change): Promise<Response> {
    // A digest is a safe name whatever the key holds, also where names ignore case.
    const name = createHash("sha256").update(key).digest("hex");
    return this.#turns.take(name, () => this.#apply(join(this.#directory, name), change));
  }

  async #apply(path: string, change: Change): Promise<Response> {
    const draft = `${path}.draft`;
    const { response, record } = change(await ifPresent(readFile(path)));
    if (record === undefined) return response;
    if (record) {
      await flush(await open(draft, "w", 0o600), record);
      await rename(draft, path);
    } else {
      await rm(draft, { force: true });
      await rm(path);
    }
    // Windows cannot open a directory to flush it.
    if (platform !== "win32") await flush(await open(this.#directory, "r"));
    return response;
  }

  async #keepSweeping(idleMs: number): Promise<void> {
    await this.#sweep(idleMs).catch(console.error);
    setTimeout(() => this.#keepSweeping(idleMs), Math.min(idleMs, SWEEP_INTERVAL_MS_MAX)).unref();
  }

  /** Goes by the files' times, so it reads no record. */
  async #sweep(idleMs: number): Promise<void> {
    for (const file of await readdir(this.#directory)) {
      const name = RECORD_OR_DRAFT.exec(file)?.[1];
      if (!name) continue;
      const path = join(this.#directory, file);
      await this.#turns.take(name, async () => {
        const status = await ifPresent(stat(path));
        if (status?.isFile() && status.mtimeMs + idleMs <= Date.now()) await rm(path);
      });
    }
  }
}
