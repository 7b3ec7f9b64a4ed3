import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import json from "@rollup/plugin-json";
import { nodeResolve } from "@rollup/plugin-node-resolve";
import { transform } from "@swc/core";
import { type InputOptions, type OutputOptions, type Plugin, rollup } from "rollup";

function typescript(): Plugin {
  return {
    name: "typescript",
    resolveId(source, importer) {
      if (!importer || !source.startsWith(".")) return null;
      const path = resolve(dirname(importer), source.replace(/\.js$/, ".ts"));
      return existsSync(path) ? path : null;
    },
    async transform(code, filename) {
      if (!filename.endsWith(".ts")) return null;
      const jsc = {
        parser: { syntax: "typescript" as const },
        target: "es2022" as const,
        transform: { useDefineForClassFields: false },
      };
      return { code: (await transform(code, { filename, jsc, swcrc: false })).code, map: null };
    },
  };
}

/** One entry for each import path. */
export function entries(): Record<string, string> {
  const files = readdirSync("targets/entries");
  return Object.fromEntries(
    files.map((file) => [basename(file, ".ts"), `targets/entries/${file}`]),
  );
}

/** `typed-binary` is bundled, so that the library's files load in a page as they are. */
function isExternal(id: string): boolean {
  return /^(node:|cloudflare:|[a-z@])/.test(id) && !/^(typed-binary$|targets\/)/.test(id);
}

export async function bundle(
  input: InputOptions & { plugins?: Plugin[] },
  output: OutputOptions,
): Promise<void> {
  const plugins = [
    ...(input.plugins ?? []),
    typescript(),
    json({ preferConst: true }),
    nodeResolve(),
  ];
  const build = await rollup({
    external: isExternal,
    onwarn(warning) {
      throw new Error(warning.message);
    },
    ...input,
    plugins,
  });
  await build.write({
    format: "es",
    chunkFileNames: "chunks/[name]-[hash].js",
    minifyInternalExports: false,
    ...output,
  });
  await build.close();
}
