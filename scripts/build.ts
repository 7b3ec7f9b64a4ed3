import { execFileSync } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { bundle, entries } from "./bundle.js";
import { buildC } from "./c.js";
import { buildEspruino } from "./espruino.js";
import { compileKernels } from "./kernels.js";
import { buildMicrocontrollers } from "./mcu.js";
import { buildWebTargets } from "./web.js";

// `npm run build -- library types` runs those steps alone.

async function buildLibrary(): Promise<void> {
  await bundle(
    { input: { ...entries(), cli: "targets/cli/main.ts" } },
    {
      dir: "dist",
      banner: (chunk) => (chunk.isEntry && chunk.name === "cli" ? "#!/usr/bin/env node" : ""),
    },
  );
  chmodSync("dist/cli.js", 0o755);
}

function buildTypes(): void {
  const compiler = join(
    dirname(createRequire(import.meta.url).resolve("typescript/package.json")),
    "bin/tsc",
  );
  execFileSync(process.execPath, [compiler, "-p", "tsconfig.build.json"], { stdio: "inherit" });
}

const steps: Record<string, () => unknown> = {
  kernels: compileKernels,
  library: buildLibrary,
  mcu: buildMicrocontrollers,
  c: buildC,
  espruino: buildEspruino,
  web: buildWebTargets,
  types: buildTypes,
};

const asked = process.argv.slice(2);
if (asked.length === 0) rmSync("dist", { recursive: true, force: true });
for (const name of asked.length > 0 ? asked : Object.keys(steps)) {
  if (!steps[name]) throw new Error(`no step "${name}": give ${Object.keys(steps).join(", ")}`);
  await steps[name]();
}
