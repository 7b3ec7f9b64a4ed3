import { readdirSync } from "node:fs";
import { basename, resolve } from "node:path";
import { type Options, transform } from "@swc/core";
import type { OutputOptions, Plugin } from "rollup";
import { bundle } from "./bundle.js";
import { deferred } from "./mcu/deferral.js";
import { minifyForDevices } from "./mcu/minify.js";

const ENTRIES = "targets/mcu/entries";

/** Modules that the small engines cannot run or afford, and the files that take their place. */
const STAND_INS = new Map([
  [resolve("src/errors.ts"), "targets/mcu/errors.ts"],
  ["typed-binary", "targets/mcu/typed-binary.ts"],
]);

/** Only a model with a base runs this. */
const PERSONAL_PART = "src/learners/personal/learner.ts";

const standIns: Plugin = {
  name: "stand-ins",
  async resolveId(source, importer) {
    const standIn =
      STAND_INS.get(source) ?? STAND_INS.get((await this.resolve(source, importer))?.id ?? "");
    return standIn && resolve(standIn);
  },
};

/** The source relies on neither symbols, descriptors nor functions' names, so it needs no helpers for them. */
const ES5: Options = {
  swcrc: false,
  jsc: { assumptions: { pureGetters: true, setSpreadProperties: true } },
  env: {
    targets: "ie 11",
    loose: true,
    exclude: ["transform-typeof-symbol", "transform-instanceof", "transform-function-name"],
  },
};

const lowered: Plugin = {
  name: "lowered",
  transform: { order: "post", handler: (code) => transform(code, ES5) },
};

/** Writes one entry as an ES5 script, which declares `kilolearn`. */
export function buildScript(
  input: string,
  output: OutputOptions,
  { plugins = [], keptNames }: { plugins?: Plugin[]; keptNames?: string[] } = {},
): Promise<void> {
  const minified: Plugin = {
    name: "minified",
    renderChunk: (code) => minifyForDevices(code, keptNames),
  };
  return bundle(
    {
      input,
      treeshake: { moduleSideEffects: false },
      plugins: [...plugins, standIns, deferred(PERSONAL_PART, plugins), lowered, minified],
    },
    { ...output, format: "iife", name: "kilolearn", strict: false },
  );
}

export async function buildMicrocontrollers(): Promise<void> {
  for (const entry of readdirSync(ENTRIES)) {
    await buildScript(`${ENTRIES}/${entry}`, { file: `dist/mcu/${basename(entry, ".ts")}.js` });
  }
}
