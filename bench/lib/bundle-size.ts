import { resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { rollup } from "rollup";
import { minify } from "terser";

/** What a user's bundler makes of some imports from a file of dist/, minified and gzipped. */
export async function gzippedImportBytes(file: string, names: string): Promise<number> {
  const entry = `export { ${names} } from ${JSON.stringify(resolve("dist", file))};`;
  const build = await rollup({
    input: "entry",
    // As "sideEffects": false in package.json allows.
    treeshake: { moduleSideEffects: false },
    plugins: [
      {
        name: "entry",
        resolveId: (id) => (id === "entry" ? id : null),
        load: (id) => (id === "entry" ? entry : null),
      },
    ],
  });
  const [{ code }] = (await build.generate({ format: "es" })).output;
  return gzipSync((await minify(code, { module: true, ecma: 2020 })).code as string, { level: 9 })
    .length;
}
