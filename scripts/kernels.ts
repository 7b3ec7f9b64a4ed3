import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, posix } from "node:path";
import { pathToFileURL } from "node:url";

// A kernel imports its constants from the project's TypeScript modules. In such a module's place
// the compiler is given those constants alone, as AssemblyScript.

export const SOURCES = "runtime/kernels";
export const GENERATED = "runtime/generated";

const COMPILER_VERSION = createRequire(import.meta.url)("assemblyscript/package.json").version;
export const COMMON_FLAGS =
  "--noAssert --runtime stub --noExportMemory --use abort= --disableWarning 112 --disableWarning 201";
const FLAGS = `${COMMON_FLAGS} -O3 --enable simd --importMemory --memoryBase 16 --zeroFilledMemory`;
const IMPORT = /(?:\{([^{}]*)\}|\* as \w+) from "(\.[^"]+)"/g;

/** Texts by their paths. */
type Sources = Record<string, string>;

/** A whole number is an integer there. An object is a namespace, and so is a list of names: of their positions. */
function declarationOf(name: string, value: unknown): string {
  if (typeof value === "number") {
    const isTooLong = Math.abs(value) > Number.MAX_SAFE_INTEGER;
    return `export const ${name} = ${isTooLong ? value.toExponential() : value};\n`;
  }
  if (typeof value !== "object" || value === null) {
    throw new Error(`a kernel cannot import ${name}: it takes exported numbers and lists of names`);
  }
  const members = Array.isArray(value) ? value.map((each, i) => [each, i]) : Object.entries(value);
  const body = members.map(([key, member]) => declarationOf(key, member)).join("");
  return `export namespace ${name} {\n${body}}\n`;
}

/** Adds a kernel's file to `sources`, with all that it imports. */
export async function readSources(
  path: string,
  read = (file: string): string => readFileSync(file, "utf8"),
  sources: Sources = {},
): Promise<Sources> {
  sources[path] = read(path);
  for (const [, names = "*", specifier] of sources[path].matchAll(IMPORT)) {
    const from = posix.join(posix.dirname(path), `${specifier}.ts`);
    if (from.startsWith(`${SOURCES}/`)) {
      if (!sources[from]) await readSources(from, read, sources);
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

/** The compiler takes many seconds to load through tsx, so one plain process compiles all jobs. */
const COMPILE_EACH = `import asc from "assemblyscript/asc";
import { json } from "node:stream/consumers";
for (const { entry, output, flags, sources } of await json(process.stdin)) {
  const host = { readFile: (path) => sources[path] ?? null, stderr: process.stderr };
  const { error } = await asc.main([entry, "-o", output, ...flags.split(" ")], host);
  if (error) process.exit(1);
}`;

export interface Job {
  entry: string;
  output: string;
  flags: string;
  sources: Sources;
}

export function compile(jobs: Job[]): void {
  mkdirSync(GENERATED, { recursive: true });
  execFileSync(process.execPath, ["--input-type=module", "-e", COMPILE_EACH], {
    input: JSON.stringify(jobs),
    stdio: ["pipe", "inherit", "inherit"],
  });
}

/** The first line of a wrapper, which changes with all that its kernel is built from. */
function stampOf(job: Job): string {
  const inputs = JSON.stringify(job) + COMPILE_EACH + COMPILER_VERSION;
  return `// Generated from ${job.entry} (${createHash("sha1").update(inputs).digest("hex")})`;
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
  const stale: { name: string; job: Job; stamp: string }[] = [];
  for (const file of readdirSync(SOURCES).filter((each) => each.endsWith(".ts"))) {
    const name = basename(file, ".ts");
    const entry = `${SOURCES}/${file}`;
    const sources = await readSources(entry);
    const job = { entry, output: `${GENERATED}/${name}.wasm`, flags: FLAGS, sources };
    const stamp = stampOf(job);
    if (!isCurrent(name, stamp)) stale.push({ name, job, stamp });
  }
  if (stale.length === 0) return;
  // If the compiler stops halfway, no old stamp may vouch for a new module.
  for (const { name } of stale) rmSync(`${GENERATED}/${name}.ts`, { force: true });
  compile(stale.map(({ job }) => job));
  for (const { name, stamp } of stale) writeWrapper(name, stamp);
}
