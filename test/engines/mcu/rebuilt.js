import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildScript } from "../../../scripts/mcu.js";

/** A script built from source that a Rollup plugin has changed, running on Node. */
export async function rebuilt(name, plugin) {
  const folder = mkdtempSync(join(tmpdir(), "kilolearn-"));
  try {
    await buildScript(name, join(folder, "script.js"), [plugin]);
    return new Function(`${readFileSync(join(folder, "script.js"), "utf8")}; return kilolearn;`)();
  } finally {
    rmSync(folder, { recursive: true });
  }
}
