import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { constantsInC } from "./c/constants.js";
import { kernelsInC } from "./c/kernels.js";

function piece(name: string): string {
  return readFileSync(`targets/c/${name}.c`, "utf8");
}

/** One file, so that it drops into any build and a compiler sees all of it at once. */
export async function buildC(): Promise<void> {
  const { globals, functions } = await kernelsInC();
  const pieces = [
    piece("prelude"),
    constantsInC(),
    piece("doubles"),
    globals,
    piece("handle"),
    functions,
    ...["text", "labels", "snapshot", "models", "learning", "top", "features"].map(piece),
  ];
  mkdirSync("dist/c", { recursive: true });
  writeFileSync("dist/c/kilolearn.c", pieces.join("\n"));
  copyFileSync("targets/c/kilolearn.h", "dist/c/kilolearn.h");
}
