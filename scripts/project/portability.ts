import { isBuiltin } from "node:module";
import { runInNewContext } from "node:vm";
import { type Module, type Modules, type Node, walk } from "./modules.js";

/** The context that the parser gives a name that no scope declares. */
const UNDECLARED = 1;
/** A bare context has these too, but they reach the host, its clock or its locale. */
const NOT_PORTABLE = ["console", "WebAssembly", "Date", "Intl", "globalThis", "eval", "Function"];
const LANGUAGE_GLOBALS = new Set<string>(
  runInNewContext("Object.getOwnPropertyNames(globalThis)").filter(
    (name: string) => !NOT_PORTABLE.includes(name),
  ),
);
/** The members of `Math` whose results the language defines to the bit. */
const EXACT_MATH = /^(abs|ceil|clz32|floor|max|min|round|sign|trunc|[A-Z0-9_]+)$/;
const TYPE_ONLY = /^Ts(?!As|NonNull|Satisfies|ConstAssertion|TypeAssertion|Instantiation)/;

/** Code that only draws results, so its last digits reach no model. */
const PRESENTATION = /^src\/analysis\/sweep\/report\//;
/** It uses `Math.imul` where the engine has it, and the same arithmetic where not. */
const IMUL = "src/imul.ts";

function hostUse(node: Node, parent?: Node): string | undefined {
  if (node.type === "MetaProperty" && node.kind === "import.meta") return "import.meta";
  if (node.type !== "Identifier" || node.ctxt !== UNDECLARED) return undefined;
  if (parent?.type === "ImportSpecifier" || parent?.type === "ExportSpecifier") return undefined;
  return LANGUAGE_GLOBALS.has(node.value) ? undefined : node.value;
}

function engineDependentUse(node: Node, parent?: Node): string | undefined {
  if (node.operator === "**" || node.operator === "**=") return node.operator;
  if (node.type !== "Identifier") return undefined;
  if (parent?.property === node && /^(toLocale|localeCompare)/.test(node.value)) return node.value;
  if (node.value !== "Math" || node.ctxt !== UNDECLARED) return undefined;
  const member = parent?.object === node ? parent.property.value : undefined;
  return member && EXACT_MATH.test(member) ? undefined : `Math.${member ?? "*"}`;
}

function usesOf({ path, body, dependencies }: Module): Set<string> {
  const uses = new Set<string | undefined>();
  for (const { from } of dependencies) {
    if (isBuiltin(from) || from.includes(":")) uses.add(from);
  }
  walk(body, (node, parent) => {
    if (TYPE_ONLY.test(node.type)) return false;
    uses.add(hostUse(node, parent));
    if (!PRESENTATION.test(path)) uses.add(engineDependentUse(node, parent));
    return true;
  });
  uses.delete(undefined);
  if (path === IMUL) uses.delete("Math.imul");
  return uses as Set<string>;
}

/** Where src/ uses a host API, or something whose result may differ between engines. */
export function unportableUses(modules: Modules): string[] {
  return [...modules.values()]
    .filter(({ path }) => path.startsWith("src/"))
    .flatMap((module) => [...usesOf(module)].map((use) => `${module.path} uses ${use}`));
}
