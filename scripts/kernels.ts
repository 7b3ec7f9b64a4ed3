import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, posix } from "node:path";
import { pathToFileURL } from "node:url";

// A kernel imports its constants from the project's TypeScript modules. In such a module's place
// the compiler is given those constants alone, as AssemblyScript.

const SOURCES = "runtime/kernels";
export const GENERATED = "runtime/generated";

const COMPILER_VERSION = createRequire(import.meta.url)("assemblyscript/package.json").version;
const FLAGS =
  "-O3 --noAssert --enable simd --runtime stub --importMemory --noExportMemory --use abort= --memoryBase 16 --zeroFilledMemory --disableWarning 112 --disableWarning 201";
const IMPORT = /(?:\{([^{}]*)\}|\* as \w+) from "(\.[^"]+)"/g;

/** Texts by their paths. */
type Sources = Record<string, string>;

/** A whole number is an integer there. An object is a namespace, and so is a list of names: of their positions. */
function declarationOf(name: string, value: unknown): string {
  if (typeof value === "number") return `export const ${name} = ${value};\n`;
  if (typeof value !== "object" || value === null) {
    throw new Error(`a kernel cannot import ${name}: it takes exported numbers and lists of names`);
  }
  const members = Array.isArray(value) ? value.map((each, i) => [each, i]) : Object.entries(value);
  const body = members.map(([key, member]) => declarationOf(key, member)).join("");
  return `export namespace ${name} {\n${body}}\n`;
}

/** Adds a kernel's file to `sources`, with all that it imports. */
export async function readSources(path: string, sources: Sources = {}): Promise<Sources> {
  sources[path] = readFileSync(path, "utf8");
  for (const [, names = "*", specifier] of sources[path].matchAll(IMPORT)) {
    const from = posix.join(posix.dirname(path), `${specifier}.ts`);
    if (from.startsWith(`${SOURCES}/`)) {
      if (!sources[from]) await readSources(from, sources);
      continue;
    }
    const module = await import(pathToFileURL(from).href);
    sources[from] ??= "";
    for (const name of names.replace(/ as \w+/g, "").match(/[\w*]+/g) ?? []) {
      const declaration = declarationOf(name, module[name]);
      if (!sources[from].includes(declaration)) sources[from] += declaration;
    }
  }
  return sources;
}

/** The compiler takes many seconds to load through tsx, so one plain process compiles all kernels. */
const COMPILE_EACH = `import asc from "assemblyscript/asc";
import { json } from "node:stream/consumers";
for (const { name, sources } of await json(process.stdin)) {
  const files = [\`${SOURCES}/\${name}.ts\`, "-o", \`${GENERATED}/\${name}.wasm\`];
  const host = { readFile: (path) => sources[path] ?? null, stderr: process.stderr };
  const { error } = await asc.main([...files, ..."${FLAGS}".split(" ")], host);
  if (error) process.exit(1);
}`;

/** The first line of a wrapper, which changes with all that its kernel is built from. */
function stampOf(name: string, sources: Sources): string {
  const inputs = JSON.stringify(sources) + COMPILE_EACH + COMPILER_VERSION;
  return `// Generated from ${SOURCES}/${name}.ts (${createHash("sha1").update(inputs).digest("hex")})`;
}

function isCurrent(name: string, stamp: string): boolean {
  const [wasm, wrapper] = [`${GENERATED}/${name}.wasm`, `${GENERATED}/${name}.ts`];
  return existsSync(wasm) && existsSync(wrapper) && readFileSync(wrapper, "utf8").startsWith(stamp);
}

function writeWrapper(name: string, stamp: string): void {
  const hex = readFileSync(`${GENERATED}/${name}.wasm`, "hex");
  writeFileSync(
    `${GENERATED}/${name}.ts`,
    `${stamp}
import { decodeHex } from "../hex.js";

export function compile(): WebAssembly.Module {
  return new WebAssembly.Module(decodeHex("${hex}"));
}
`,
  );
}

/** Compiles each changed file of runtime/kernels to a module and its TypeScript wrapper. */
export async function compileKernels(): Promise<void> {
  const stale: { name: string; sources: Sources; stamp: string }[] = [];
  for (const file of readdirSync(SOURCES).filter((each) => each.endsWith(".ts"))) {
    const name = basename(file, ".ts");
    const sources = await readSources(`${SOURCES}/${file}`);
    const stamp = stampOf(name, sources);
    if (!isCurrent(name, stamp)) stale.push({ name, sources, stamp });
  }
  if (stale.length === 0) return;
  mkdirSync(GENERATED, { recursive: true });
  // If the compiler stops halfway, no old stamp may vouch for a new module.
  for (const { name } of stale) rmSync(`${GENERATED}/${name}.ts`, { force: true });
  execFileSync(process.execPath, ["--input-type=module", "-e", COMPILE_EACH], {
    input: JSON.stringify(stale),
    stdio: ["pipe", "inherit", "inherit"],
  });
  for (const { name, stamp } of stale) writeWrapper(name, stamp);
}
