import { readdirSync, readFileSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { followReadme, installElsewhere, trainInstalled } from "../../scripts/installed.js";
import { DATA, testWithData } from "../support/checks.js";
import { CHECKOUT, unpackedPackage } from "./unpacked.js";

let project;
beforeAll(() => {
  project = installElsewhere(unpackedPackage().tarball);
});
afterAll(() => project && rmSync(project, { recursive: true }));

function namesIn(folder, extension) {
  const files = readdirSync(folder).filter((file) => file.endsWith(extension));
  return files.map((file) => basename(file, extension));
}

test("installed from its tarball, the README's examples and commands run", () => {
  const printed = followReadme(project);
  expect(printed).toContainEqual(expect.stringMatching(/^yes\t.*\nno\t.*\nno\t.*\n$/));
  expect(readFileSync(join(project, "report.html"), "utf8")).toContain("<svg");
});

testWithData("installed from its tarball, the command learns a real stream on WASM", () => {
  const report = trainInstalled(project, DATA);
  expect(report).toMatchObject({ engine: "wasm", examples: 11305, budgetBytes: 8192 });
  expect(report.errorRate).toBeLessThan(0.06);
});

test("the build for Workers has every import path, and compiles no WASM from bytes", () => {
  const folder = join(project, "node_modules/kilolearn/dist/workerd");
  const modules = namesIn(folder, ".js");
  expect(modules).toEqual(
    expect.arrayContaining(namesIn(join(CHECKOUT, "targets/entries"), ".ts")),
  );
  const code = modules.map((name) => readFileSync(join(folder, `${name}.js`), "utf8")).join("\n");
  expect(code.includes("new WebAssembly.Module")).toBe(false);
  const imported = Array.from(code.matchAll(/from '\.\/([\w-]+)\.wasm'/g), ([, name]) => name);
  expect(imported).toContain("packed");
  expect(namesIn(folder, ".wasm")).toEqual(expect.arrayContaining(imported));
});
