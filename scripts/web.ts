import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import type { Plugin } from "rollup";
import { minify } from "terser";
import { bundle, entries } from "./bundle.js";
import { GENERATED } from "./kernels.js";

/** Workers may not compile WASM from bytes, so each kernel's wrapper imports its module instead. */
function importedKernels(): Plugin {
  return {
    name: "imported-kernels",
    resolveId: (id) => (id.endsWith(".wasm") ? { id, external: true } : null),
    load(id) {
      if (dirname(id) !== resolve(GENERATED)) return null;
      const fileName = `${basename(id, ".ts")}.wasm`;
      this.emitFile({
        type: "asset",
        fileName,
        source: readFileSync(resolve(GENERATED, fileName)),
      });
      return `import kernel from "./${fileName}"; export function compile() { return kernel; }`;
    },
  };
}

async function buildWorkerd(): Promise<void> {
  const dir = "dist/workerd";
  rmSync(dir, { recursive: true, force: true });
  await bundle(
    {
      input: entries(),
      plugins: [importedKernels()],
      makeAbsoluteExternalsRelative: false,
      treeshake: { moduleSideEffects: "no-external" },
    },
    // Chunks lie beside the kernels, so that one relative path holds for every file.
    { dir, chunkFileNames: "chunk-[name]-[hash].js", hoistTransitiveImports: false },
  );
}

async function buildBrowser(): Promise<void> {
  const minified: Plugin = {
    name: "minified",
    renderChunk: async (code) => (await minify(code, { module: true, ecma: 2020 })).code,
  };
  await bundle(
    { input: "targets/entries/packed.ts", plugins: [minified] },
    { file: "dist/browser/kilolearn.min.js" },
  );
}

/** The example page's base, made with the library as it was just built. */
function buildExampleBase(): void {
  mkdirSync("dist/example", { recursive: true });
  const words = ["examples/browser/make-base.js", "dist/example/dinner-base.kl"];
  execFileSync(process.execPath, words, { stdio: "inherit" });
}

export async function buildWebTargets(): Promise<void> {
  await buildWorkerd();
  await buildBrowser();
  buildExampleBase();
}
