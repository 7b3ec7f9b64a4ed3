import { execFileSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzippedImportBytes } from "../bench/lib/bundle-size.js";
import { HEAP_GAUGES, updates } from "../bench/lib/engine-heap.js";
import { quickJs } from "../bench/lib/engines.js";
import { printTable } from "../bench/lib/report.js";
import type published from "../memory-budgets.json";
import { checkC } from "./c/budgets.js";
import { checkEspruino } from "./espruino/budgets.js";

// Holds dist/ to memory-budgets.json, or to the file that is named, and fails on any excess.

const limits: typeof published = JSON.parse(
  readFileSync(process.argv[2] ?? "memory-budgets.json", "utf8"),
);
const library = pathToFileURL("dist/packed.js").href;
const rows: Record<string, string | number>[] = [];
const UPDATES = 100;

/** `bytes` is a text when it says what a measurement needs. */
function check(subject: string, what: string, bytes: number | string, limitBytes: number): void {
  const measured = typeof bytes === "number";
  const verdict = measured ? (bytes > limitBytes ? "OVER" : "ok") : `skipped: needs ${bytes}`;
  if (verdict === "OVER") process.exitCode = 1;
  rows.push({
    "Profile or file": subject,
    Measured: what,
    Bytes: measured ? bytes : "",
    Limit: limitBytes,
    Verdict: verdict,
  });
}

/** A built file and all that it imports from the package, kernels included. */
function filesOf(path: string, found = new Set<string>()): Set<string> {
  if (found.has(path)) return found;
  found.add(path);
  const code = path.endsWith(".js") ? readFileSync(path, "utf8") : "";
  for (const [, to] of code.matchAll(/^(?:import|export)\b[^;(]*?["'](\.\.?\/[^"']+)["'];/gm)) {
    filesOf(join(dirname(path), to), found);
  }
  return found;
}

function bundleBytes(file: string): number {
  return [...filesOf(join("dist", file))].reduce((sum, path) => sum + statSync(path).size, 0);
}

/** In a process of its own: the library's code, its WASM memory and one model at work. */
function v8HeapBytes(budgetBytes: number): number {
  const script = `const used = () => (gc(), process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers);
const empty = used();
const kilolearn = await import(${JSON.stringify(library)});
${updates(budgetBytes, UPDATES)}
model.learn(Array.from({ length: 256 }, (_, i) => i), true);
console.log(used() - empty + kilolearn.sharedMemoryBytes());`;
  return Number(
    execFileSync(process.execPath, ["--expose-gc", "--input-type=module", "-e", script]),
  );
}

function heapBytes(name: string, bundle: string, budgetBytes: number): number | string {
  if (name === "V8") return v8HeapBytes(budgetBytes);
  const [engine, gauge] = [...HEAP_GAUGES].find(([each]) => each.name === name) ?? [];
  if (!engine || !gauge) throw new Error(`the heap of ${name} cannot be measured`);
  if (engine.present)
    return gauge(readFileSync(join("dist", bundle), "utf8"), updates(budgetBytes, UPDATES));
  if (engine.inCi && process.env.CI) throw new Error(`CI must provide ${engine.needs}`);
  return engine.needs;
}

const { classifier } = await import(library);
for (const [name, profile] of Object.entries(limits.profiles)) {
  const { engine, bundle } = limits.measuredIn[name as keyof typeof limits.profiles];
  const { budgetBytes } = profile;
  check(name, "model", classifier({ budget: name }).save().length, budgetBytes);
  check(name, `heap in ${engine}`, heapBytes(engine, bundle, budgetBytes), profile.heapBytes);
  if (engine !== "V8") {
    const allowance = limits.quickJsHeapBytesBesideModel + budgetBytes;
    check(name, "heap in QuickJS", heapBytes(quickJs.name, bundle, budgetBytes), allowance);
  }
  check(name, bundle, bundleBytes(bundle), profile.bundleBytes);
}
for (const [file, limitBytes] of Object.entries(limits.scriptBytes)) {
  check(file, "minified", bundleBytes(file), limitBytes);
}
for (const [names, limitBytes] of Object.entries(limits.gzippedImportBytes)) {
  check(
    "kilolearn/packed",
    `${names}: minified, gzipped`,
    await gzippedImportBytes("packed.js", names),
    limitBytes,
  );
}
if (limits.c) checkC(limits.c, check);
if (limits.espruino) checkEspruino(limits.espruino, check);
printTable("Memory budgets", rows);
