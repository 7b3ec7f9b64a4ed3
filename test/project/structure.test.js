import { describe, expect, test } from "vitest";
import { deadExports } from "../../scripts/project/dead-code.js";
import { importCycles, upwardImports } from "../../scripts/project/layers.js";
import { parseModules, readModules } from "../../scripts/project/modules.js";
import { unportableUses } from "../../scripts/project/portability.js";

describe("the project", () => {
  const modules = readModules([
    "src",
    "runtime",
    "targets",
    "scripts",
    "bench",
    "examples",
    "test",
  ]);

  test("is read whole", () => expect(modules.has("src/learners/packed/update.ts")).toBe(true));
  test("imports one way", () => expect(upwardImports(modules)).toEqual([]));
  test("has no import cycle", () => expect(importCycles(modules)).toEqual([]));
  test("keeps src portable", () => expect(unportableUses(modules)).toEqual([]));
  test("has no dead export", () => expect(deadExports(modules)).toEqual([]));
});

describe("the checks find", () => {
  test("imports that point up, but not types inside src", () => {
    const modules = parseModules({
      "src/memory/a.ts": `import "../models/b.js"; import type { C } from "../analysis/c.js";`,
      "src/models/b.ts": `import type { D } from "../../runtime/d.js";`,
      "src/analysis/c.ts": `export * from "../models/b.js";`,
      "runtime/d.ts": `await import("../targets/e.js");`,
      "targets/e.ts": `import "../scripts/f.js"; import "commander";`,
      "scripts/f.ts": "",
    });
    expect(upwardImports(modules)).toEqual([
      "src/memory/a.ts imports src/models/b.ts",
      "src/models/b.ts imports runtime/d.ts",
      "runtime/d.ts imports targets/e.ts",
      "targets/e.ts imports scripts/f.ts",
    ]);
  });

  test("a cycle, unless it is of types", () => {
    const ring = (last) =>
      importCycles(parseModules({ "a.ts": `import "./b.js";`, "b.ts": `${last} from "./a.js";` }));
    expect(ring("export { a }")).toEqual(["a.ts > b.ts > a.ts"]);
    expect(ring("import type { A }")).toEqual([]);
  });

  test.each([
    ["x = process.argv", "process"],
    ["x = Date.now()", "Date"],
    ["x = { performance }", "performance"],
    ["x = (fetch as unknown)", "fetch"],
    ["x = globalThis.crypto", "globalThis"],
    ["x = import.meta.url", "import.meta"],
    [`import "fs"`, "fs"],
    ["x = Math.sqrt(2)", "Math.sqrt"],
    ["x = [2].map(Math.log)", "Math.log"],
    ["const { exp } = Math", "Math.*"],
    ["x = 2 ** x", "**"],
    ["x **= 2", "**="],
    ["x = x.toLocaleString()", "toLocaleString"],
  ])("%s", (code, use) => {
    const modules = parseModules({ "src/a.ts": `export let x; ${code};` });
    expect(unportableUses(modules)).toEqual([`src/a.ts uses ${use}`]);
  });

  test("nothing in comments, types, exact arithmetic or shadowed names", () => {
    const code = `// Math.exp
      export const f = (process: URL) => Math.max(Math.PI, process.fetch, "2 ** 2".length);`;
    expect(unportableUses(parseModules({ "src/a.ts": code }))).toEqual([]);
  });

  test("dead exports, through re-exports too", () => {
    const modules = parseModules({
      "src/a.ts": `export interface Shape {}
        export const shown: Shape = 1, unused = 2, forTests = 3, helper = 4, sum = helper;`,
      "src/b.ts": `export { shown, sum } from "./a.js";`,
      "targets/entries/index.ts": `export { shown } from "../../src/b.js";`,
      "test/a.test.js": `import { forTests, helper } from "../src/a.js";`,
    });
    expect(deadExports(modules)).toEqual([
      "src/a.ts exports unused, which nothing imports",
      "src/a.ts exports forTests, which only tests use",
      "src/a.ts exports sum, which nothing imports",
      "src/b.ts exports sum, which nothing imports",
    ]);
  });
});
