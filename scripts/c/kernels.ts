// The kernels as C: AssemblyScript without vectors, lowered, and through wabt's wasm2c.

import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { COMMON_FLAGS, compile, readSources, SOURCES } from "../kernels.js";
import { lower } from "./lower.js";

const ENTRY = `${SOURCES}/c/index.ts`;
/** Constants must be folded while they are floats. What to inline is left to the C compiler. */
const PASSES =
  "precompute-propagate,optimize-instructions,precompute,dce,vacuum,remove-unused-names,merge-blocks,simplify-locals-nostructure,reorder-locals,vacuum,remove-unused-module-elements";
const FLAGS = `${COMMON_FLAGS} --debug --optimizeLevel 0 --runPasses ${PASSES}`;
const WABT = join(dirname(createRequire(import.meta.url).resolve("wabt")), "bin");

/**
 * NAME.scalar.ts takes the place of NAME.ts. A board has no flash to spare for forced inlining, so
 * that becomes a builtin which does nothing here.
 */
function readScalar(path: string): string {
  const scalar = path.replace(/\.ts$/, ".scalar.ts");
  return readFileSync(existsSync(scalar) ? scalar : path, "utf8").replaceAll(
    "inline.always(",
    "unchecked(",
  );
}

async function translate(folder: string): Promise<string> {
  const at = (file: string): string => join(folder, file);
  const wabt = (tool: string, ...args: string[]): void => {
    execFileSync(process.execPath, [join(WABT, tool), ...args], { stdio: "inherit" });
  };
  compile([
    {
      entry: ENTRY,
      output: at("kernel.wasm"),
      flags: FLAGS,
      sources: await readSources(ENTRY, readScalar),
    },
  ]);
  wabt("wasm2wat", "--generate-names", at("kernel.wasm"), "-o", at("kernel.wat"));
  writeFileSync(at("lowered.wat"), lower(readFileSync(at("kernel.wat"), "utf8")));
  wabt("wat2wasm", "--debug-names", at("lowered.wat"), "-o", at("lowered.wasm"));
  wabt("wasm2c", at("lowered.wasm"), "-n", "kernel", "-o", at("kernel.c"));
  return readFileSync(at("kernel.h"), "utf8") + readFileSync(at("kernel.c"), "utf8");
}

const MIRRORED: Record<string, string> = { lt: "gt", gt: "lt", le: "ge", ge: "le" };
const ON_LAST_RESULT =
  /(?<=(var_j\d+) = \w+\(.*\);\n.* = f64_)(add|mul|min|max|eq|ne|[lg][te])\((\w+), \1\)/g;

/** A result arrives in the registers of a first argument, and moving it takes flash and time. */
function withLastResultsFirst(code: string): string {
  return code.replace(
    ON_LAST_RESULT,
    (_call, last, name, other) => `${MIRRORED[name] ?? name}(${last}, ${other})`,
  );
}

/** With the handle as the module's instance, and nothing of wasm2c's runtime. */
function adopted(code: string): string {
  return code
    .replace(/w2c_c_(\w+)\(instance->w2c_c_instance(, )?/g, "$1(")
    .replaceAll("w2c_kernel* instance", "kilolearn *instance")
    .replaceAll("instance->w2c_", "instance->globals.")
    .replaceAll("w2c_kernel_", "kernel_")
    .replace("FUNC_PROLOGUE;", "(void)instance;")
    .replace(/^ *(FUNC_EPILOGUE|UNREACHABLE);\n/gm, "");
}

/** What a module runs as it starts is left out, so that must set no global. */
function functionsIn(code: string): string[] {
  const all = code.match(/^\w+ w2c_kernel_\w+\(w2c_kernel\* instance.*\{\n[\s\S]*?^\}$/gm) ?? [];
  const isStart = (each: string): boolean => each.startsWith("void w2c_kernel_start");
  const setter = all.find((each) => isStart(each) && each.includes("instance->"));
  if (setter) throw new Error(`a global must start at 0 in C:\n${setter}`);
  return all
    .filter((each) => !isStart(each))
    .map((each) => `static ${withLastResultsFirst(adopted(each))}`);
}

export async function kernelsInC(): Promise<{ globals: string; functions: string }> {
  const folder = mkdtempSync(join(tmpdir(), "kilolearn-c-"));
  const code = await translate(folder).finally(() => rmSync(folder, { recursive: true }));
  const fields = [...code.matchAll(/^ {2}(u32|u64) w2c_(\w+);$/gm)].map(
    ([, type, name]) => `  ${type} ${name};`,
  );
  const functions = functionsIn(code);
  const prototypes = functions.map((each) => each.replace(/ \{\n[\s\S]*/, ";"));
  return {
    globals: `typedef struct {\n${fields.sort().reverse().join("\n")}\n} kernel_globals;\n`,
    functions: `${prototypes.join("\n")}\n\n${functions.join("\n\n")}\n`,
  };
}
