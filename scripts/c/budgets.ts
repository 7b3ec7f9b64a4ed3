import { costsOf, type ExampleName, flashBytes } from "../../bench/lib/c/costs.js";
import { M0, M4, missingFor } from "../../bench/lib/c/machines.js";
import type published from "../../memory-budgets.json";

export type Check = (
  subject: string,
  what: string,
  measured: number | string,
  limit: number,
) => void;

/** Holds the generated C to its limits, on emulated boards. */
export function checkC(limits: typeof published.c, check: Check): void {
  const missing = missingFor(M4).join(" and ");
  const flash = limits.flashBytes;
  check(
    "C, packed",
    "flash on an M4",
    missing || flashBytes(M4, ["NET", "PERSONAL"], "usual"),
    flash.packedOnM4,
  );
  check(
    "C, both methods",
    "flash on an M0",
    missing || flashBytes(M0, ["PERSONAL"], "all"),
    flash.bothOnM0,
  );
  check(
    "C, everything",
    "flash on an M0",
    missing || flashBytes(M0, [], "all"),
    flash.everythingOnM0,
  );
  for (const method of ["packed", "net"] as const) {
    for (const [example, limit] of Object.entries(limits.updateInstructionsOnM4[method])) {
      const costs = missing ? undefined : costsOf(M4, method, example as ExampleName);
      check(`C, ${method}`, `instructions for ${example}`, costs?.update ?? missing, limit);
      const ram = costs?.ramBytesBesideModel ?? missing;
      check(
        `C, ${method}`,
        `RAM beside the model for ${example}`,
        ram,
        limits.ramBytesBesideModel[method],
      );
    }
  }
}
