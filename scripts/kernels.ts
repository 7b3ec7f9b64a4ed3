import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import { promisify } from "node:util";
import { HEX_DIGITS } from "../runtime/hex.js";

const SOURCES = "runtime/kernels";
export const GENERATED = "runtime/generated";

const COMPILER_VERSION = createRequire(import.meta.url)("assemblyscript/package.json").version;
/** The default learner's is held to a bundle limit, so it inlines only where its source says to. */
const SMALL_KERNEL = "packed";
const FLAGS =
  "-O3 --noAssert --enable simd --runtime stub --importMemory --noExportMemory --use abort= --memoryBase 16 --zeroFilledMemory --disableWarning 112";

/** A file's text, and that of everything it imports. */
function sourcesOf(path: string): string {
  const code = readFileSync(path, "utf8");
  const imports = [...code.matchAll(/from "(\.[^"]+)"/g)];
  return code + imports.map(([, to]) => sourcesOf(join(dirname(path), `${to}.ts`))).join("");
}

/** The compiler takes seconds to start, so one process compiles several kernels. */
const COMPILE_EACH = `import asc from "assemblyscript/asc";
for (const name of process.argv.slice(1)) {
  const files = [\`${SOURCES}/\${name}.ts\`, "-o", \`${GENERATED}/\${name}.wasm\`];
  const size = name === "${SMALL_KERNEL}" ? ["--shrinkLevel", "1"] : [];
  const { error } = await asc.main([...files, ..."${FLAGS}".split(" "), ...size], { stderr: process.stderr });
  if (error) process.exit(1);
}`;

/** The first line of a wrapper, which changes with all that its kernel is built from. */
function stampOf(name: string): string {
  const source = `${SOURCES}/${name}.ts`;
  const inputs = sourcesOf(source) + COMPILE_EACH + COMPILER_VERSION + HEX_DIGITS;
  return `// Generated from ${source} (${createHash("sha1").update(inputs).digest("hex")})`;
}

function isCurrent(name: string): boolean {
  const [wasm, wrapper] = [`${GENERATED}/${name}.wasm`, `${GENERATED}/${name}.ts`];
  return (
    existsSync(wasm) &&
    existsSync(wrapper) &&
    readFileSync(wrapper, "utf8").startsWith(stampOf(name))
  );
}

async function compile(names: string[]): Promise<void> {
  if (names.length === 0) return;
  await promisify(execFile)(process.execPath, [
    "--input-type=module",
    "-e",
    COMPILE_EACH,
    ...names,
  ]);
  for (const name of names) {
    const hex = readFileSync(`${GENERATED}/${name}.wasm`, "hex").replace(
      /./g,
      (digit) => HEX_DIGITS[Number.parseInt(digit, 16)],
    );
    writeFileSync(
      `${GENERATED}/${name}.ts`,
      `${stampOf(name)}
import { decodeHex } from "../hex.js";

export function compile(): WebAssembly.Module {
  return new WebAssembly.Module(decodeHex("${hex}"));
}
`,
    );
  }
}

/** Compiles each changed file of runtime/kernels to a module and its TypeScript wrapper. */
export function compileKernels(): Promise<void> {
  mkdirSync(GENERATED, { recursive: true });
  const files = readdirSync(SOURCES).filter((file) => file.endsWith(".ts"));
  return compile(files.map((file) => basename(file, ".ts")).filter((name) => !isCurrent(name)));
}
