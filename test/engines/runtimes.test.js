import { execFileSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { rollup } from "rollup";
import { CHECKOUT, scratchFolder, unpackedPackage } from "../package/unpacked.js";
import { testNeeding } from "../support/checks.js";
import { writeProbe } from "./web/probe.js";

// Runtimes that take the library as it is, and have no build or service of their own.

const PACKAGES = join(CHECKOUT, "test/engines/node_modules");
const requireEngine = createRequire(join(CHECKOUT, "test/engines/package.json"));
const METHODS = ["packed", "net", "awm"];
const HERMES_BUILDS = { darwin: "osx-bin", linux: "linux64-bin", win32: "win64-bin" };

const testWith = (name, title, body) =>
  testNeeding(existsSync(join(PACKAGES, name)), "npm ci in test/engines", title, body);

function writeMain(folder, print) {
  const main = `import probe from "./probe.js"; ${print}(JSON.stringify(probe()));`;
  writeFileSync(join(folder, "main.js"), main);
}

testWith("bun", "Bun gives Node's bytes, on WASM", () => {
  const folder = scratchFolder();
  const check = writeProbe(folder, "kilolearn", METHODS);
  writeMain(folder, "console.log");
  const options = { cwd: folder, env: { DO_NOT_TRACK: "1" } };
  check(JSON.parse(execFileSync(join(PACKAGES, ".bin/bun"), ["--no-install", "main.js"], options)));
});

testWith("edge-runtime", "Vercel's edge-runtime gives Node's bytes, in JavaScript", async () => {
  const folder = scratchFolder();
  const check = writeProbe(folder, join(unpackedPackage().root, "dist/index.js"), METHODS);
  const build = await rollup({ input: join(folder, "probe.js") });
  const { output } = await build.generate({ format: "iife", name: "probe" });
  const { EdgeRuntime } = requireEngine("edge-runtime");
  // As on Vercel, where no code may be compiled at run time.
  const runtime = new EdgeRuntime({ codeGeneration: { strings: false, wasm: false } });
  check(JSON.parse(runtime.evaluate(`${output[0].code}; JSON.stringify(probe())`)), "js");
});

testWith("metro", "through Metro, Hermes gives Node's bytes, in JavaScript", () => {
  const folder = scratchFolder();
  const check = writeProbe(folder, "kilolearn", METHODS);
  writeMain(folder, "print");
  const { project } = unpackedPackage();
  const config = {
    watchFolders: [join(project, "node_modules"), PACKAGES],
    resolver: { nodeModulesPaths: [PACKAGES], useWatchman: false },
    cacheStores: [],
    maxWorkers: 1,
  };
  const babel = { presets: [requireEngine.resolve("@react-native/babel-preset")] };
  writeFileSync(join(folder, "metro.config.json"), JSON.stringify(config));
  writeFileSync(join(folder, "babel.config.json"), JSON.stringify(babel));
  const run = (program, ...flags) =>
    execFileSync(join(PACKAGES, program), flags, { cwd: folder, stdio: "pipe" });
  run(".bin/metro", "build", "main.js", "--out", "bundle.js", "--minify", "false");
  const hermes = `hermes-engine-cli/${HERMES_BUILDS[process.platform]}/hermes`;
  check(JSON.parse(run(hermes, "-w", "bundle.js")), "js");
});
