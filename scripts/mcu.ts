import { readdirSync } from "node:fs";
import { basename, resolve } from "node:path";
import { transform } from "@swc/core";
import type { Plugin } from "rollup";
import { bundle } from "./bundle.js";
import { minifyForDevices } from "./mcu/minify.js";

const METHODS = "targets/mcu/methods";

/** Puts files in the place of others. */
function swap(files: Record<string, string>): Plugin {
  return {
    name: "swap",
    async resolveId(source, importer) {
      const found = await this.resolve(source, importer);
      const from = Object.keys(files).find((path) => resolve(path) === found?.id);
      return from ? resolve(files[from]) : found;
    },
  };
}

function lowerToEs5(): Plugin {
  // These would bring in helpers for symbols and names, which the source does not rely on.
  const exclude = ["transform-typeof-symbol", "transform-instanceof", "transform-function-name"];
  const env = { targets: "ie 11", loose: true, exclude };
  return {
    name: "es5",
    transform: { order: "post", handler: (code) => transform(code, { swcrc: false, env }) },
  };
}

/** One ES5 script for each method, which declares `kilolearn`. */
export async function buildMicrocontrollers(): Promise<void> {
  for (const file of readdirSync(METHODS)) {
    const method = basename(file, ".ts");
    const swapped = {
      "src/errors.ts": "targets/mcu/errors.ts",
      [`${METHODS}/packed.ts`]: `${METHODS}/${file}`,
    };
    const minify: Plugin = {
      name: "minify",
      renderChunk: (code) => minifyForDevices(code, method),
    };
    await bundle(
      {
        input: "targets/mcu/index.ts",
        // Only the full library's header needs typed-binary, and nothing here calls that.
        external: ["typed-binary"],
        treeshake: { moduleSideEffects: false },
        plugins: [swap(swapped), lowerToEs5(), minify],
      },
      {
        file: `dist/mcu/${method === "packed" ? "kilolearn" : method}.js`,
        format: "iife",
        name: "kilolearn",
        strict: false,
      },
    );
  }
}
