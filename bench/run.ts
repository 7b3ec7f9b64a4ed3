import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { basename } from "node:path";

// `npm run bench` runs every study on the built package, and `npm run bench -- error speed` those
// named. Each gets a process of its own, so that none warms or fills the engine for another.

const studies = readdirSync("bench/studies").map((file) => basename(file, ".ts"));
const asked = process.argv.slice(2);
for (const name of asked.length > 0 ? asked : studies) {
  if (!studies.includes(name)) throw new Error(`no study "${name}": give ${studies.join(", ")}`);
  console.log(`\n## ${name}`);
  const flags = ["--expose-gc", "--import", "tsx", `bench/studies/${name}.ts`];
  if (spawnSync(process.execPath, flags, { stdio: "inherit" }).status !== 0) process.exitCode = 1;
}
