import { join } from "node:path";
import { fail, show } from "../../src/errors.js";

interface DenoFile {
  /** Since Deno 2.7. */
  tryLockSync?(exclusive: boolean): boolean;
  lockSync(exclusive: boolean): void;
  close(): void;
}

declare const Deno:
  | { openSync(path: string, options: { create: true; write: true }): DenoFile }
  | undefined;

/**
 * Keeps other processes out of a directory while the file that it returns is open. The lock is the
 * operating system's, so a crash leaves none behind. Engines other than Deno offer no such lock.
 */
export function lockDirectory(directory: string): object | undefined {
  if (typeof Deno === "undefined") return undefined;
  const file = Deno.openSync(join(directory, "lock"), { create: true, write: true });
  if (!file.tryLockSync) file.lockSync(true);
  else if (!file.tryLockSync(true)) {
    file.close();
    fail(
      "IO_FAILED",
      `another server is using the directory ${show(directory)}: stop it, or give both a kv to share`,
    );
  }
  return file;
}
