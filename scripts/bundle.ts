import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import json from "@rollup/plugin-json";
import { nodeResolve } from "@rollup/plugin-node-resolve";
import { transform } from "@swc/core";
import {
  type InputOptions,
  type OutputOptions,
  type Plugin,
  type RollupBuild,
  rollup,
} from "rollup";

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

type Input = InputOptions & { plugins?: Plugin[] };

function buildOf(input: Input): Promise<RollupBuild> {
  const plugins = [
    ...(input.plugins ?? []),
    typescript(),
    json({ preferConst: true }),
    nodeResolve(),
  ];
  return rollup({
    external: isExternal,
    onwarn(warning) {
      throw new Error(warning.message);
    },
    ...input,
    plugins,
  });
}

/** The bundle as the text of one ES module. */
export async function bundledModule(input: Input): Promise<string> {
  const build = await buildOf(input);
  const { output } = await build.generate({ format: "es" });
  await build.close();
  return output[0].code;
}

export async function bundle(input: Input, output: OutputOptions): Promise<void> {
  const build = await buildOf(input);
  await build.write({
    format: "es",
    chunkFileNames: "chunks/[name]-[hash].js",
    minifyInternalExports: false,
    ...output,
  });
  await build.close();
}
