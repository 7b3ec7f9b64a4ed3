import fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { fail } from "../../../../src/errors.js";
import { failToAccess } from "../../system/failures.js";

/** Where the bytes go: a link is followed, so that it stays a link. */
function destinationOf(path: string): { target: string; temporary: string; old?: fs.Stats } {
  const old = fs.statSync(path, { throwIfNoEntry: false });
  if (path === "" || path === "-" || path.endsWith("/") || (old && !old.isFile())) {
    fail("IO_FAILED", `cannot write "${path}": give the name of an ordinary file`);
  }
  const target = old ? fs.realpathSync(path) : path;
  const unique = `${process.pid}-${Date.now().toString(36)}`;
  const temporary = join(dirname(target), `.${basename(target).slice(0, 48)}.${unique}.tmp`);
  return { target, temporary, old };
}

/** Finds out before long work whether its result can be saved, and over none of its inputs. */
export function requireWritable(path: string, inputs: (string | undefined)[] = []): void {
  try {
    const { target, temporary, old } = destinationOf(path);
    const isSame = (input?: string): boolean =>
      input !== undefined && fs.existsSync(input) && fs.realpathSync(input) === target;
    if (inputs.some(isSame))
      fail("IO_FAILED", `cannot write ${path}, which is an input: give another`);
    if (old) fs.accessSync(target, fs.constants.W_OK);
    fs.closeSync(fs.openSync(temporary, "wx"));
    fs.rmSync(temporary);
  } catch (error) {
    failToAccess(`write ${path}`, error);
  }
}

/** Whenever the process dies, the path holds either all of the old content or all of the new. */
export function saveAtomically(path: string, content: Uint8Array | string): void {
  let unfinished: string | undefined;
  try {
    const { target, temporary, old } = destinationOf(path);
    const file = fs.openSync(temporary, "wx");
    unfinished = temporary;
    try {
      if (old) fs.fchmodSync(file, old.mode);
      fs.writeFileSync(file, content);
      fs.fsyncSync(file);
    } finally {
      fs.closeSync(file);
    }
    fs.renameSync(temporary, target);
  } catch (error) {
    if (unfinished) fs.rmSync(unfinished, { force: true });
    failToAccess(`write ${path}`, error);
  }
}
