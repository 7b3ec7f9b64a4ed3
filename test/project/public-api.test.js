import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { reachableDeclarations } from "../../scripts/project/declarations.js";
import { parseModules } from "../../scripts/project/modules.js";
import { PUBLIC_API, publicApi } from "../../scripts/project/public-api.js";

test("the build has the public API that is listed", async () => {
  const cure = "if the change is meant, run `npm run api`";
  expect(await publicApi(), cure).toBe(readFileSync(PUBLIC_API, "utf8"));
});

test("the list has inherited members and mentioned types, and nothing private", () => {
  const modules = parseModules({
    "entry.d.ts": `export type { Shown } from "./a.js";`,
    "a.d.ts": `import { Base } from "./b.js";
      export declare class Shown extends Base { private secret; }
      export declare class Unused {}`,
    "b.d.ts": `interface Result { size: number } export declare class Base { run(): Result }`,
  });
  const listed = reachableDeclarations(modules, ["entry.d.ts"]).join(" ").replace(/\s+/g, " ");
  expect(listed).toBe(
    "class Base { run(): Result; } interface Result { size: number; } class Shown extends Base { }",
  );
});
