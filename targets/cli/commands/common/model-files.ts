import fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { fail } from "../../../../src/errors.js";
import type { Engine } from "../../../../src/memory/blueprint.js";
import type { Classifier } from "../../../../src/models/classifier.js";
import type { Model } from "../../../../src/models/model.js";
import { load } from "../../../entries/index.js";
import { failAt, failToAccess } from "../../system/failures.js";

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

function readBytes(path: string): Uint8Array {
  try {
    if (fs.statSync(path).size >= 2 ** 31) fail("NOT_A_SNAPSHOT", "it is too large for a model");
    return fs.readFileSync(path);
  } catch (error) {
    return failToAccess(`read ${path}`, error);
  }
}

/** `base` is the path of a personal model's base. */
export function readModel(
  path: string,
  flags: { engine?: Engine; base?: string; rebase?: boolean } = {},
): Model {
  const { engine, rebase } = flags;
  const base = flags.base === undefined ? undefined : readModel(flags.base, { engine });
  try {
    const bytes = readBytes(path);
    return load<Model>(bytes, {
      engine,
      rebase,
      base: base as Classifier,
      copy: bytes.byteOffset > 0,
    });
  } catch (error) {
    return failAt(path, error);
  }
}
