import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildScript } from "../../../scripts/mcu.js";

/** A script built from source that a Rollup plugin has changed, running on Node. */
export async function rebuilt(name, plugin) {
  const folder = mkdtempSync(join(tmpdir(), "kilolearn-"));
  const file = join(folder, "script.js");
  try {
    await buildScript(`targets/mcu/entries/${name}.ts`, { file }, { plugins: [plugin] });
    return new Function(`${readFileSync(file, "utf8")}; return kilolearn;`)();
  } finally {
    rmSync(folder, { recursive: true });
  }
}
