import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";

const SOURCES = "runtime/kernels";
export const GENERATED = "runtime/generated";

const require = createRequire(import.meta.url);
const COMPILER_PACKAGE = require.resolve("assemblyscript/package.json");
const FLAGS =
  "-O3 --shrinkLevel 0 --noAssert --enable simd --runtime stub --importMemory --noExportMemory --use abort= --memoryBase 16 --zeroFilledMemory --disableWarning 112";

/** A file's text, and that of everything it imports. */
function sourcesOf(path: string): string {
  const code = readFileSync(path, "utf8");
  const imports = [...code.matchAll(/from "(\.[^"]+)"/g)];
  return code + imports.map(([, to]) => sourcesOf(join(dirname(path), `${to}.ts`))).join("");
}

function compileKernel(name: string): void {
  const source = `${SOURCES}/${name}.ts`;
  const [wasm, wrapper] = [`${GENERATED}/${name}.wasm`, `${GENERATED}/${name}.ts`];
  const inputs =
    sourcesOf(source) +
    readFileSync(new URL(import.meta.url), "utf8") +
    require(COMPILER_PACKAGE).version;
  const stamp = `// Generated from ${source} (${createHash("sha1").update(inputs).digest("hex")})`;
  if (existsSync(wasm) && existsSync(wrapper) && readFileSync(wrapper, "utf8").startsWith(stamp))
    return;
  const compiler = join(dirname(COMPILER_PACKAGE), "bin/asc.js");
  execFileSync(process.execPath, [compiler, source, "-o", wasm, ...FLAGS.split(" ")], {
    stdio: "inherit",
  });
  writeFileSync(
    wrapper,
    `${stamp}
import { decodeHex } from "../hex.js";

export function compile(): WebAssembly.Module {
  return new WebAssembly.Module(decodeHex("${readFileSync(wasm, "hex")}"));
}
`,
  );
}

/** Compiles each changed file of runtime/kernels to a module and its TypeScript wrapper. */
export function compileKernels(): void {
  mkdirSync(GENERATED, { recursive: true });
  for (const file of readdirSync(SOURCES)) {
    if (file.endsWith(".ts")) compileKernel(basename(file, ".ts"));
  }
}
