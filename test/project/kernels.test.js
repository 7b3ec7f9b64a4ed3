import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { readSources } from "../../scripts/kernels.js";

/** What the compiler is given, and the stamp is made of, for a module that a kernel imports. */
async function compiledInPlaceOf(module, names) {
  const folder = mkdtempSync(join(tmpdir(), "kilolearn-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "module.ts"), module);
  writeFileSync(join(folder, "kernel.ts"), `import { ${names} } from "./module";`);
  const sources = await readSources(join(folder, "kernel.ts"));
  return sources[join(folder, "module.ts")].replace(/\s+/g, " ").trim();
}

test("a kernel gets the values of the constants that it imports, and no others", async () => {
  const module = "export const A = 1 / 128, B = 3 << 2, UNUSED = 5;";
  expect(await compiledInPlaceOf(module, "A, B as C")).toBe(
    "export const A = 0.0078125; export const B = 12;",
  );
});

test("a list of names becomes their positions", async () => {
  expect(await compiledInPlaceOf(`export const PARTS = ["state", "tail"];`, "PARTS")).toBe(
    "export namespace PARTS { export const state = 0; export const tail = 1; }",
  );
});

test.each(["mix", "ABSENT"])("importing %s is refused by name", async (name) => {
  await expect(compiledInPlaceOf("export function mix() {}", name)).rejects.toThrow(
    `a kernel cannot import ${name}`,
  );
});
