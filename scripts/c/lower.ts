// Rewrites a module's text so that wasm2c makes C of it that needs no runtime. Floats become
// integers with the same bits. Every instruction on floats or memory, or that could trap, becomes a
// call of its own name, which targets/c defines: `f64.add` is `f64_add`.

import { bitsOf } from "./constants.js";

const CARRIERS: Record<string, string> = { f32: "i32", f64: "i64" };
const COMPARISON = /^(eq|ne|lt|gt|le|ge)$/;
const BINARY = /^(add|sub|mul|div|rem|min|max|copysign)(_[su])?$/;
const INSTRUCTION = /^( +)([if](?:32|64)|memory)\.(\w+)([^()\n]*)(?:\(;.*;\))?(\)*)$/gm;
const DIVISION_BY_POWER_OF_TWO = /f64\.const 0x1p([-+]\d+) .*(\n +)f64\.div/g;

/** By the instructions' names, their parameters and results. */
type Imports = Map<string, string>;

/** `text` is a hexadecimal float, such as `-0x1.8p+3`. */
function numberOf(text: string): number {
  const match = /^(-?)(?:inf|0x(\w+)\.?(\w*)p([-+]?\d+))$/.exec(text);
  if (!match) throw new Error(`a kernel for C cannot have the constant ${text}`);
  const [, sign, whole, fraction, power] = match;
  const significand = whole ? Number(`0x${whole}${fraction}`) / 16 ** fraction.length : Infinity;
  return (sign ? -1 : 1) * significand * 2 ** Number(power ?? 0);
}

function constantOf(type: string, text: string): string {
  const value = numberOf(text);
  return type === "f64" ? bitsOf(value) : `${new Uint32Array(Float32Array.of(value).buffer)[0]}`;
}

function signatureOf(type: string, name: string): string {
  if (type === "memory") return "(param i32 i32 i32)";
  if (name.startsWith("load")) return `(param i32 i32) (result ${type})`;
  if (name.startsWith("store")) return `(param i32 ${type} i32)`;
  if (COMPARISON.test(name)) return `(param ${type} ${type}) (result i32)`;
  if (BINARY.test(name)) return `(param ${type} ${type}) (result ${type})`;
  return `(param ${/[if](32|64)/.exec(name)?.[0] ?? type}) (result ${type})`;
}

function lowerInstruction(type: string, name: string, operands: string, imports: Imports): string {
  const carrier = CARRIERS[type] ?? type;
  const callOf = (callee: string): string => {
    imports.set(`${callee}_${name}`, signatureOf(callee, name));
    return `call $${callee}_${name}`;
  };
  if (name.startsWith("reinterpret")) return "nop";
  if (name === "const" && carrier !== type)
    return `${carrier}.const ${constantOf(type, operands.trim())}`;
  if (/^(load|store)/.test(name))
    return `i32.const ${/offset=(\d+)/.exec(operands)?.[1] ?? 0} ${callOf(carrier)}`;
  const isPlain =
    carrier === type && type !== "memory" && !/^(div|rem|trunc|ctz|clz|popcnt|rot)/.test(name);
  return isPlain ? `${type}.${name}${operands}` : callOf(type);
}

/** A function has its exported name, or its path among the kernels. A global has its path. */
function withShortNames(text: string): string {
  const exported = new Map(
    [...text.matchAll(/\(export "(\w+)" \(func (\S+)\)\)/g)].map(([, name, id]) => [id, name]),
  );
  return text.replace(/\$[^\s()]+/g, (id) => {
    const path = exported.get(id) ?? id.slice(1).replace("runtime/kernels/", "");
    return `$${path.replace(/\W+/g, "_").replace(/^_|_$/g, "")}`;
  });
}

/** A handle starts as zeros. */
function zeroedGlobal(line: string): string {
  const zeroed = line.replace("0x0p+0 (;=0;)", "0");
  if (!zeroed.endsWith(".const 0))")) throw new Error(`a global must start at 0 in C: ${line}`);
  return zeroed;
}

export function lower(text: string): string {
  const imports: Imports = new Map();
  const lowered = withShortNames(text)
    .replace(/\)\s*$/, "\n)")
    .replace(/^ {2}\((export|memory|table|elem|data) .*/gm, "")
    .replace(/^ {2}\(global .*/gm, zeroedGlobal)
    .replace(
      DIVISION_BY_POWER_OF_TWO,
      (_all, power, between) => `f64.const 0x1p${-power}${between}f64.mul`,
    )
    .replace(INSTRUCTION, (_line, indent, type, name, operands, closing) => {
      return indent + lowerInstruction(type, name, operands, imports) + closing;
    });
  const declarations = [...imports].map(
    ([name, signature]) => `(import "c" "${name}" (func $${name} ${signature}))`,
  );
  return lowered
    .replace(/^\(module.*/, (opening) => [opening, ...declarations].join("\n"))
    .replace(/\(import "[^"]*" /g, '(import "c" ')
    .replace(/\bf(32|64)\b/g, "i$1");
}
