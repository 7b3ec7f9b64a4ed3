import { posix } from "node:path";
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
  /^targets\/(?!cli\/)/,
  /^targets\/cli\/system\//,
  /^targets\/cli\/pipeline\//,
  /^targets\/cli\/commands\//,
  /^(targets\/cli\/usage\/|commander$)/,
  /^targets\/cli\/[^/]+$/,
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

type Edge = [from: string, to: string];

function importEdges(modules: Modules): Edge[] {
  return [...modules.values()].flatMap(({ path, dependencies }) =>
    dependencies.map(({ from }): Edge => [path, from]),
  );
}

function cyclesAmong(edges: Edge[]): string[] {
  const successors = new Map<string, Set<string>>();
  for (const [from, to] of edges) successors.set(from, (successors.get(from) ?? new Set()).add(to));
  const cycles: string[] = [];
  const seen = new Set<string>();
  const visit = (path: string, trail: string[]): void => {
    if (trail.includes(path)) cycles.push([...trail.slice(trail.indexOf(path)), path].join(" > "));
    if (seen.has(path)) return;
    seen.add(path);
    for (const next of successors.get(path) ?? []) visit(next, [...trail, path]);
  };
  for (const path of successors.keys()) visit(path, []);
  return cycles;
}

/** Rings of files that import each other, be it only for types or on demand. */
export function importCycles(modules: Modules): string[] {
  return cyclesAmong(importEdges(modules));
}

/** An import as one between the two folders where its paths part, so that subfolders count. */
function betweenBranches(edge: Edge): Edge {
  const [from, to] = edge.map((path) => posix.dirname(path).split("/"));
  let shared = 0;
  while (shared < from.length && from[shared] === to[shared]) shared++;
  return [from.slice(0, shared + 1).join("/"), to.slice(0, shared + 1).join("/")];
}

/** Rings of folders that import each other, inside `root`. */
export function folderCycles(modules: Modules, root: string): string[] {
  const inside = importEdges(modules).filter((edge) => edge.every((path) => path.startsWith(root)));
  return cyclesAmong(inside.map(betweenBranches).filter(([from, to]) => from !== to));
}
