import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import budgets from "../../../memory-budgets.json" with { type: "json" };
import { CHECKOUT, scratchFolder } from "../../package/unpacked.js";
import { bundleOf, library } from "./bundles.js";

test.each(Object.entries(budgets.profiles))("%s is a budget", (name, { budgetBytes }) => {
  expect(library.plan({ budget: name }).budgetBytes).toBe(budgetBytes);
});

test.each([
  [0, 0, "ok"],
  [1, 1, "OVER"],
])("npm run budgets, %i bytes over a limit, exits with %i", (excessBytes, status, verdict) => {
  const path = join(scratchFolder(), "limits.json");
  const scriptBytes = { "mcu/awm.js": bundleOf("awm").length - excessBytes };
  writeFileSync(path, JSON.stringify({ profiles: {}, scriptBytes, gzippedImportBytes: {} }));
  const command = ["--import", "tsx", "scripts/budgets.ts", path];
  const done = spawnSync(process.execPath, command, { cwd: CHECKOUT, encoding: "utf8" });
  expect(done.stdout).toContain(`| ${verdict} |`);
  expect(done.status).toBe(status);
});
