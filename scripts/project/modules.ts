import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { type ModuleItem, parseSync } from "@swc/core";

/** A name in a module. "*" stands for all of its names. */
export interface Reference {
  /** A path from the project's root, or a package's name. */
  from: string;
  name: string;
}

export interface Module {
  path: string;
  body: ModuleItem[];
  /** Every module that it names, and whether that lasts beyond type checking. */
  dependencies: { from: string; typeOnly: boolean }[];
  /** By local name. */
  imports: Map<string, Reference>;
  /** By exported name: a local name of its own, or what it passes on. */
  exports: Map<string, Reference>;
  /** The modules whose every export it passes on. */
  stars: string[];
}

export type Modules = Map<string, Module>;

// biome-ignore lint/suspicious/noExplicitAny: the walk meets every kind of node
export type Node = { type: string } & Record<string, any>;

/** Visits a syntax tree from the top. A visit that returns `false` skips the node's children. */
export function walk(tree: unknown, visit: (node: Node, parent?: Node) => unknown, parent?: Node) {
  if (typeof tree !== "object" || tree === null) return;
  const node = "type" in tree ? (tree as Node) : undefined;
  if (node && visit(node, parent) === false) return;
  for (const child of Object.values(tree)) walk(child, visit, node ?? parent);
}

export function declaredNames(declaration: Node): string[] {
  if (declaration.type !== "VariableDeclaration") {
    const name = declaration.identifier ?? declaration.id;
    return name ? [name.value] : [];
  }
  return declaration.declarations.flatMap(({ id }: Node) =>
    id.type === "ObjectPattern"
      ? id.properties.map((each: Node) => (each.value ?? each.key ?? each.argument).value)
      : [id.value],
  );
}

type Resolve = (specifier: string) => string;

function readImport(module: Module, item: Node, resolve: Resolve): void {
  const from = resolve(item.source.value);
  // `import { type A }` is kept as an import of nothing, so only `import type` is erased.
  module.dependencies.push({ from, typeOnly: item.typeOnly });
  for (const { type, local, imported } of item.specifiers) {
    const whole = type === "ImportDefaultSpecifier" ? "default" : "*";
    const name = type === "ImportSpecifier" ? (imported ?? local).value : whole;
    module.imports.set(local.value, { from, name });
  }
}

function readExport(module: Module, item: Node, resolve: Resolve): void {
  const from = item.source ? resolve(item.source.value) : module.path;
  if (item.source) module.dependencies.push({ from, typeOnly: item.typeOnly });
  if (item.type === "ExportAllDeclaration") module.stars.push(from);
  for (const name of item.declaration ? declaredNames(item.declaration) : []) {
    module.exports.set(name, { from, name });
  }
  for (const { orig, exported, name } of item.specifiers ?? []) {
    module.exports.set((exported ?? orig ?? name).value, { from, name: orig?.value ?? "*" });
  }
}

function readInlineImports(module: Module, resolve: Resolve): void {
  walk(module.body, (node) => {
    const typeOnly = node.type === "TsImportType";
    const source = node.callee?.type === "Import" ? node.arguments[0].expression : node.argument;
    if (!(typeOnly || node.callee?.type === "Import") || source.type !== "StringLiteral") return;
    const reference = { from: resolve(source.value), name: node.qualifier?.value ?? "*" };
    module.dependencies.push({ from: reference.from, typeOnly });
    module.imports.set(typeOnly ? reference.name : `import(${source.value})`, reference);
  });
}

/** Parses source texts, given by their paths. */
export function parseModules(sources: Record<string, string>): Modules {
  const parse = (path: string): Module => {
    const resolve = (specifier: string): string => {
      if (!specifier.startsWith(".")) return specifier;
      const joined = posix.join(posix.dirname(path), specifier);
      const stem = joined.replace(/\.js$/, "");
      return [`${stem}.ts`, `${stem}.d.ts`].find((each) => each in sources) ?? joined;
    };
    // AssemblyScript's decorators stand where TypeScript allows none.
    const code = sources[path].replace(/^\s*@(inline|lazy|unsafe)\b/gm, "");
    const { body } = parseSync(code, { syntax: "typescript" });
    const module = { path, body, dependencies: [], imports: new Map(), exports: new Map() };
    const parsed: Module = { ...module, stars: [] };
    for (const item of body as Node[]) {
      if (item.type === "ImportDeclaration") readImport(parsed, item, resolve);
      else if (item.type.startsWith("Export")) readExport(parsed, item, resolve);
    }
    readInlineImports(parsed, resolve);
    return parsed;
  };
  return new Map(Object.keys(sources).map((path) => [path, parse(path)]));
}

export function filesUnder(folder: string): string[] {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !/^(\.|node_modules$|dist$)/.test(name))
    .flatMap((entry) => {
      const path = posix.join(folder, entry.name);
      return entry.isDirectory() ? filesUnder(path) : [path];
    })
    .sort();
}

export function readModules(folders: string[]): Modules {
  const paths = folders.flatMap(filesUnder).filter((path) => /\.(ts|m?js)$/.test(path));
  return parseModules(Object.fromEntries(paths.map((path) => [path, readFileSync(path, "utf8")])));
}

export function exportedNames(modules: Modules, path: string): string[] {
  const module = modules.get(path);
  if (!module) return [];
  const passedOn = module.stars.flatMap((star) => exportedNames(modules, star));
  return [...new Set([...module.exports.keys(), ...passedOn])].sort();
}

/** Each export that a name passes through. The last is in the module that declares it. */
export function trace(modules: Modules, { from, name }: Reference): Reference[] {
  const module = modules.get(from);
  const source = module?.exports.get(name);
  if (!module) return [];
  if (!source) return module.stars.flatMap((star) => trace(modules, { from: star, name }));
  const next = source.from === from ? module.imports.get(source.name) : source;
  return [{ from, name }, ...(next ? trace(modules, next) : [])];
}
