import fs from "node:fs";
import { fail } from "../../../../src/errors.js";
import type { Engine } from "../../../../src/memory/blueprint.js";
import type { Classifier } from "../../../../src/models/classifier.js";
import type { Model } from "../../../../src/models/model.js";
import { load } from "../../../entries/index.js";
import { failAt, failToAccess } from "../../system/failures.js";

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
