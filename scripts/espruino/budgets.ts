import { existsSync } from "node:fs";
import type { ExampleName } from "../../bench/lib/c/costs.js";
import { instructionsOf, moduleFiles, ramOf } from "../../bench/lib/espruino-module.js";
import { firmware } from "../../bench/lib/firmware.js";
import type published from "../../memory-budgets.json";
import type { Check } from "../c/budgets.js";

const NEEDS_COMPILER = "arm-none-eabi-gcc";

function storageBytes(build: string): number {
  return Object.values(moduleFiles(build)).reduce((sum, file) => sum + file.length, 0);
}

/** Holds the Espruino module to its limits: its size if it is built, and the rest in real firmware. */
export function checkEspruino(limits: typeof published.espruino, check: Check): void {
  const isBuilt = existsSync("dist/espruino/kilolearn.js");
  if (!isBuilt && process.env.CI) throw new Error(`CI must provide ${NEEDS_COMPILER}`);
  for (const [build, limit] of Object.entries(limits.storageBytes)) {
    check(`Espruino, ${build}`, "Storage", isBuilt ? storageBytes(build) : NEEDS_COMPILER, limit);
  }
  const missing = isBuilt ? !firmware.present && firmware.needs : NEEDS_COMPILER;
  const ram = missing || ramOf(limits.ram.budgetBytes).bytes;
  check("Espruino, packed", "RAM with its model", ram, limits.ram.bytes);
  for (const method of ["packed", "net"] as const) {
    for (const [example, limit] of Object.entries(limits.updateInstructions[method])) {
      const counts = missing ? undefined : instructionsOf(method, example as ExampleName);
      const slower = counts && Math.max(counts.save, counts.load);
      const subject = `Espruino, ${method}`;
      check(subject, `instructions for ${example}`, counts?.learn ?? `${missing}`, limit);
      check(subject, "and for save or load", slower ?? `${missing}`, limits.saveOrLoadInstructions);
    }
  }
}
