import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { entries } from "../../scripts/bundle.js";
import { parseModules } from "../../scripts/project/modules.js";
import { scratchFolder, unpackedPackage } from "../package/unpacked.js";

const subpaths = Object.keys(entries()).map((name) => (name === "index" ? "." : `./${name}`));
const importPaths = subpaths.map((subpath) => `kilolearn${subpath.slice(1)}`);

const { root, tarball } = unpackedPackage();
const folder = scratchFolder();

function expectToPass(command, ...flags) {
  const result = spawnSync(command, flags, { cwd: folder, encoding: "utf8" });
  expect(result.status, result.stdout + result.stderr).toBe(0);
}

const tool = (name) => resolve("node_modules/.bin", name);

test("publint passes", () => expectToPass(tool("publint"), "run", tarball, "--strict"));

test("the types are right for every import path", () => {
  const flags = ["--profile", "esm-only", "--no-definitely-typed", "--entrypoints", ...subpaths];
  expectToPass(tool("attw"), tarball, ...flags);
});

test("every import path loads, and the command runs", () => {
  const imports = importPaths.map((path) => `import "${path}";`).join("");
  expectToPass(process.execPath, "--input-type=module", "--eval", imports);
  expectToPass(process.execPath, join(root, "dist/cli.js"), "methods");
});

test("the main import path needs no package, so it loads in a page with no bundler", () => {
  const files = new Set(["dist/index.js"]);
  for (const path of files) {
    const [module] = parseModules({ [path]: readFileSync(path, "utf8") }).values();
    for (const { from } of module.dependencies) {
      expect(from, `an import of ${path}`).toMatch(/^dist\//);
      files.add(from);
    }
  }
  expect(files.size).toBeGreaterThan(1);
});

const PROGRAMS = "test/project/programs";
const programs = readdirSync(PROGRAMS);

test.each([
  ["nodenext", "nodenext"],
  ["preserve", "bundler"],
])("programs compile strictly with module %s, and run", (module, moduleResolution) => {
  const imports = importPaths.map((path, i) => `export * as path${i} from "${path}";`).join("\n");
  const compilerOptions = {
    module,
    moduleResolution,
    target: "es2022",
    types: ["node"],
    typeRoots: [resolve("node_modules/@types")],
    strict: true,
    skipLibCheck: false,
  };
  cpSync(PROGRAMS, folder, { recursive: true });
  writeFileSync(join(folder, "paths.mts"), imports);
  writeFileSync(
    join(folder, "tsconfig.json"),
    JSON.stringify({ compilerOptions, files: ["paths.mts", ...programs] }),
  );
  expectToPass(tool("tsc"), "-p", ".");
  for (const program of programs) expectToPass(process.execPath, program.replace(/ts$/, "js"));
});
