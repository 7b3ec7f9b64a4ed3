import {
  declaredNames,
  exportedNames,
  type Module,
  type Modules,
  type Node,
  type Reference,
  trace,
  walk,
} from "./modules.js";

/** Files whose exports are read by a bundler, an engine or the common suite, not by an import. */
const ENTRY =
  /^(targets\/entries\/|runtime\/(generated|kernels)\/([^/]+|c\/index\.ts)$|test\/drivers\/|examples\/)/;
/** The build puts these in the place of other modules, whose importers then use their exports. */
const STAND_IN = /^targets\/mcu\/(errors|typed-binary)\.ts$|\.scalar\.ts$/;
/** A file here that nothing imports is the entry of a bundle. */
const ADAPTER = /^(targets\/|test\/engines\/)/;

function entriesOf(modules: Modules): string[] {
  const imported = new Set(
    [...modules.values()]
      .filter(({ path }) => !path.startsWith("test/"))
      .flatMap(({ dependencies }) => dependencies.map(({ from }) => from)),
  );
  return [...modules.keys()].filter(
    (path) =>
      ENTRY.test(path) || STAND_IN.test(path) || (ADAPTER.test(path) && !imported.has(path)),
  );
}

/** The exports that references reach, as "path name". */
function reached(modules: Modules, references: Reference[]): Set<string> {
  const named = references.flatMap(({ from, name }) =>
    (name === "*" ? exportedNames(modules, from) : [name]).map((each) => ({ from, name: each })),
  );
  return new Set(named.flatMap((each) => trace(modules, each)).map((r) => `${r.from} ${r.name}`));
}

function isUsedWithin({ body }: Module, name: string): boolean {
  let mentions = 0;
  walk(body, (node) => {
    if (node.type === "Identifier" && node.value === name && node.ctxt) mentions++;
  });
  return mentions > 1;
}

function isType({ body }: Module, name: string): boolean {
  return (body as Node[]).some(
    ({ declaration }) =>
      declaration?.type.startsWith("Ts") && declaredNames(declaration)[0] === name,
  );
}

/**
 * Exports that nothing imports, and those that only tests keep alive. A type that its own module
 * uses may be exported unasked, because it is part of the signatures there.
 */
export function deadExports(modules: Modules): string[] {
  const importsOf = (inTests: boolean): Reference[] =>
    [...modules.values()]
      .filter(({ path }) => path.startsWith("test/") === inTests)
      .flatMap(({ imports }) => [...imports.values()]);
  const entries = entriesOf(modules).map((from) => ({ from, name: "*" }));
  const used = reached(modules, [...entries, ...importsOf(false)]);
  const tested = reached(modules, importsOf(true));
  return [...modules.values()].flatMap((module) =>
    [...module.exports.keys()].flatMap((name) => {
      const key = `${module.path} ${name}`;
      if (used.has(key) || (isType(module, name) && isUsedWithin(module, name))) return [];
      if (!tested.has(key)) return [`${module.path} exports ${name}, which nothing imports`];
      const serves = /^(test|scripts)\//.test(module.path) || isUsedWithin(module, name);
      return serves ? [] : [`${module.path} exports ${name}, which only tests use`];
    }),
  );
}
