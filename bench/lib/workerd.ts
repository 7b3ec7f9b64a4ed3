import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { nodeResolve } from "@rollup/plugin-node-resolve";
import type { Plugin } from "rollup";
import { bundle } from "../../scripts/bundle.js";

const ENGINES = fileURLToPath(new URL("../../test/engines/", import.meta.url));

export interface BuiltWorker {
  folder: string;
  config: {
    main: string;
    compatibility_date: string;
    durable_objects?: { bindings: { name: string; class_name: string }[] };
    migrations?: { new_sqlite_classes: string[] }[];
  };
}

export interface RunningWorker {
  url: string;
  /** Ends workerd with SIGKILL, whatever it is doing. */
  kill(): Promise<void>;
}

export function hasWorkerd(): boolean {
  return existsSync(join(ENGINES, "node_modules/miniflare"));
}

/** As in wrangler, .wasm and .bin files stay modules of their own. */
function binaryModules(): Plugin {
  return {
    name: "binary-modules",
    resolveId(source, importer) {
      if (!importer || !/\.(wasm|bin)$/.test(source)) return null;
      const fileName = basename(source);
      const bytes = readFileSync(resolve(dirname(importer), source));
      this.emitFile({ type: "asset", fileName, source: bytes });
      return { id: `./${fileName}`, external: true };
    },
  };
}

/** Bundles the Worker of a wrangler config into `folder`, with wrangler's export conditions. */
export async function buildWorker(configPath: string, folder: string): Promise<BuiltWorker> {
  const config = JSON.parse(readFileSync(configPath, "utf8"));
  mkdirSync(folder, { recursive: true });
  await bundle(
    {
      input: resolve(dirname(configPath), config.main),
      external: [],
      treeshake: false,
      makeAbsoluteExternalsRelative: false,
      plugins: [
        binaryModules(),
        nodeResolve({ exportConditions: ["workerd", "worker", "browser"] }),
      ],
    },
    { dir: folder, entryFileNames: "worker.js" },
  );
  return { folder, config };
}

/** Runs a Worker on loopback, with its Durable Objects' files in `storage`. */
export async function startWorker(
  { folder, config }: BuiltWorker,
  storage: string,
  bindings: Record<string, string> = {},
): Promise<RunningWorker> {
  const { Miniflare } = createRequire(ENGINES)("miniflare");
  const sqliteClasses = config.migrations?.flatMap((step) => step.new_sqlite_classes) ?? [];
  const objects = (config.durable_objects?.bindings ?? []).map(({ name, class_name }) => [
    name,
    { className: class_name, useSQLite: sqliteClasses.includes(class_name) },
  ]);
  const miniflare = new Miniflare({
    host: "127.0.0.1",
    cf: false,
    scriptPath: join(folder, "worker.js"),
    modules: true,
    modulesRoot: folder,
    modulesRules: [
      { type: "CompiledWasm", include: ["**/*.wasm"] },
      { type: "Data", include: ["**/*.bin"] },
    ],
    compatibilityDate: config.compatibility_date,
    bindings,
    durableObjects: Object.fromEntries(objects),
    durableObjectsPersist: storage,
    // Requests then reach the Worker itself, and not Miniflare's own Worker first.
    unsafeDirectSockets: [{ host: "127.0.0.1" }],
  });
  const url: URL = await miniflare.unsafeGetDirectURL();
  return { url: url.origin, kill: () => miniflare.dispose() };
}
