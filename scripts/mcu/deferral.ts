import { dirname, resolve, sep } from "node:path";
import { type Identifier, parse } from "acorn";
import type { Plugin } from "rollup";
import { bundledModule } from "../bundle.js";

/** Moves the body of a module, which exports only functions, into a function that their first call runs. */
function withBodyDeferred(module: string): string {
  const { body } = parse(module, { ecmaVersion: "latest", sourceType: "module" });
  const imports: string[] = [];
  const statements: string[] = [];
  const names: string[] = [];
  for (const node of body) {
    if (node.type === "ExportNamedDeclaration") {
      names.push(...node.specifiers.map(({ local }) => (local as Identifier).name));
    } else {
      (node.type === "ImportDeclaration" ? imports : statements).push(
        module.slice(node.start, node.end),
      );
    }
  }
  const standIns = names.map(
    (name, i) =>
      `export function ${name}() { return deferredBody()[${i}].apply(null, arguments); }`,
  );
  return `${imports.join("\n")}
let deferredExports;
function deferredBody() {
  return (deferredExports ||= (() => { ${statements.join("\n")} return [${names}]; })());
}
${standIns.join("\n")}`;
}

/**
 * In Espruino every function that has been defined takes RAM, called or not. This defines those of
 * a module, and of what it imports from its own folder, only once one of its exports is called.
 */
export function deferred(path: string, plugins: Plugin[]): Plugin {
  const module = resolve(path);
  return {
    name: "deferred",
    async load(id) {
      if (id !== module) return null;
      const code = await bundledModule({
        input: module,
        external: (other, _importer, isResolved) =>
          isResolved && !other.startsWith(dirname(module) + sep),
        makeAbsoluteExternalsRelative: false,
        plugins,
      });
      return withBodyDeferred(code);
    },
  };
}
