import { type Module as Program, printSync } from "@swc/core";
import {
  declaredNames,
  exportedNames,
  type Modules,
  type Node,
  type Reference,
  trace,
  walk,
} from "./modules.js";

function declarationsOf(modules: Modules, { from, name }: Reference): Node[] {
  return ((modules.get(from)?.body ?? []) as Node[])
    .map((item) => item.declaration ?? item)
    .filter((declaration) => declaredNames(declaration).includes(name));
}

/** Where a name that a module mentions is declared, unless that is outside the project. */
function home(modules: Modules, { from, name }: Reference): Reference | undefined {
  if (declarationsOf(modules, { from, name }).length > 0) return { from, name };
  const imported = modules.get(from)?.imports.get(name);
  return imported && trace(modules, imported).at(-1);
}

function print(declaration: Node): string {
  const shown = Array.isArray(declaration.body)
    ? { ...declaration, body: declaration.body.filter((m: Node) => m.accessibility !== "private") }
    : declaration;
  const span = { start: 0, end: 0, ctxt: 0 };
  const { code } = printSync({ type: "Module", span, body: [shown] } as unknown as Program);
  // Where a type is declared is not part of the API.
  return code.replace(/^declare |import\("[^"]*"\)\./g, "").trim();
}

/** What the given declaration files export, and every type that those mention, without comments. */
export function reachableDeclarations(modules: Modules, entryPaths: string[]): string[] {
  const printed = new Map<string, string>();
  const add = (reference: Reference | undefined): void => {
    const key = `${reference?.name} ${reference?.from}`;
    if (!reference || printed.has(key)) return;
    const declarations = declarationsOf(modules, reference);
    printed.set(key, declarations.map(print).join("\n"));
    walk(declarations, (node) => {
      const mention = node.typeName ?? node.superClass ?? node.qualifier ?? node.exprName;
      const name = (mention ?? (node.type.endsWith("TypeArguments") && node.expression))?.value;
      if (name) add(home(modules, { from: reference.from, name }));
    });
  };
  for (const from of entryPaths) {
    for (const name of exportedNames(modules, from)) add(trace(modules, { from, name }).at(-1));
  }
  return [...new Set([...printed.keys()].sort().map((key) => printed.get(key) as string))];
}
