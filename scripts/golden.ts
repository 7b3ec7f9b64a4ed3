import { mkdirSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { forms } from "./project/forms.js";
import { GOLDEN, goldenPath, makeGolden, readGolden } from "./project/golden.js";

// `npm run golden` adds a golden snapshot for each form of a method that lacks one.
// `npm run golden -- --force` rewrites all, which hides a break with models that users have saved.

const { force } = parseArgs({ options: { force: { type: "boolean" } } }).values;

mkdirSync(GOLDEN, { recursive: true });
let written = 0;
for (const method of new Set(forms.map(([, { name }]) => name))) {
  const golden = force ? {} : readGolden(method);
  for (const [title, { name }, driver] of forms) {
    if (name !== method || golden[title]) continue;
    golden[title] = makeGolden(driver);
    written++;
  }
  writeFileSync(goldenPath(method), `${JSON.stringify(golden, null, 2)}\n`);
}
console.log(`Wrote ${written} of ${forms.length} golden snapshots to ${GOLDEN}`);
