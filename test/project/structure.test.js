import { describe, expect, test } from "vitest";
import { deadExports } from "../../scripts/project/dead-code.js";
import { folderCycles, importCycles, upwardImports } from "../../scripts/project/layers.js";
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
  test("has no cycle among the command line's folders", () =>
    expect(folderCycles(modules, "targets/cli/")).toEqual([]));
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
      "targets/e.ts": `import "../scripts/f.js"; import "hono";`,
      "scripts/f.ts": "",
    });
    expect(upwardImports(modules)).toEqual([
      "src/memory/a.ts imports src/models/b.ts",
      "src/models/b.ts imports runtime/d.ts",
      "runtime/d.ts imports targets/e.ts",
      "targets/e.ts imports scripts/f.ts",
    ]);
  });

  test("a cycle, also of types", () => {
    const ring = (last) =>
      importCycles(parseModules({ "a.ts": `import "./b.js";`, "b.ts": `${last} from "./a.js";` }));
    expect(ring("export { a }")).toEqual(["a.ts > b.ts > a.ts"]);
    expect(ring("import type { A }")).toEqual(["a.ts > b.ts > a.ts"]);
  });

  test("a pipeline that knows of commands or flags", () => {
    const modules = parseModules({
      "targets/cli/pipeline/a.ts": `import type { B } from "../commands/b.js"; import "commander";`,
      "targets/cli/commands/b.ts": `import "../pipeline/a.js"; import "../usage/c.js";`,
      "targets/cli/usage/c.ts": `import "commander"; import("../commands/b.js");`,
    });
    expect(upwardImports(modules)).toEqual([
      "targets/cli/pipeline/a.ts imports targets/cli/commands/b.ts",
      "targets/cli/pipeline/a.ts imports commander",
      "targets/cli/commands/b.ts imports targets/cli/usage/c.ts",
    ]);
  });

  test("a cycle of folders whose files make none", () => {
    const cyclesWith = (specifier) => {
      const modules = parseModules({
        "top/main.ts": `import "./a/one.js";`,
        "top/a/one.ts": `import "./two.js"; import "../b/deep/three.js";`,
        "top/b/four.ts": `import type { T } from "${specifier}";`,
      });
      return folderCycles(modules, "top/");
    };
    expect(cyclesWith("./deep/three.js")).toEqual([]);
    expect(cyclesWith("../a/two.js")).toEqual(["top/a > top/b > top/a"]);
    expect(cyclesWith("../types.js")).toEqual(["top > top/a > top/b > top"]);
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
