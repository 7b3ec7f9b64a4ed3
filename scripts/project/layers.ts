import type { Modules } from "./modules.js";

/** From the bottom up. A module may import from its own layer and from those below it. */
const LAYERS = [
  /^(src\/[^/]+|[^/]+\.json)$/,
  /^src\/memory\//,
  /^src\/structures\//,
  /^src\/features\//,
  /^src\/learners\//,
  /^src\/models\//,
  /^src\/formats\//,
  /^src\/analysis\//,
  /^runtime\//,
  /^targets\//,
];

function layerOf(path: string): number {
  return LAYERS.findIndex((layer) => layer.test(path));
}

/** Imports that point up the layers, or out of them. Inside src/, a type may come from anywhere. */
export function upwardImports(modules: Modules): string[] {
  const faults: string[] = [];
  for (const { path, dependencies } of modules.values()) {
    if (!/^(src|runtime|targets)\//.test(path)) continue;
    if (layerOf(path) < 0) faults.push(`${path} is in no layer`);
    for (const { from, typeOnly } of dependencies) {
      if (typeOnly && from.startsWith("src/")) continue;
      const above = layerOf(from) < 0 ? modules.has(from) : layerOf(from) > layerOf(path);
      if (above) faults.push(`${path} imports ${from}`);
    }
  }
  return faults;
}

/** Rings of imports that exist at run time. */
export function importCycles(modules: Modules): string[] {
  const cycles: string[] = [];
  const seen = new Set<string>();
  const visit = (path: string, trail: string[]): void => {
    if (trail.includes(path)) cycles.push([...trail.slice(trail.indexOf(path)), path].join(" > "));
    if (seen.has(path)) return;
    seen.add(path);
    for (const { from, typeOnly } of modules.get(path)?.dependencies ?? []) {
      if (!typeOnly) visit(from, [...trail, path]);
    }
  };
  for (const path of modules.keys()) visit(path, []);
  return cycles;
}
