import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { forms } from "./project/forms.js";
import {
  CURRENT,
  continuedChecksum,
  type Golden,
  makeGolden,
  RELEASED,
  readGolden,
} from "./project/golden.js";

// `npm run golden` records each form of a method that is new, or that learns otherwise than it did
// in the release. Look at what changes: users' saved models will learn on differently too.

mkdirSync(CURRENT, { recursive: true });
for (const method of new Set(forms.map(([, { name }]) => name))) {
  const changed: Record<string, Golden> = {};
  for (const [title, , driver] of forms.filter(([, { name }]) => name === method)) {
    const released = readGolden(RELEASED, method)[title];
    const made = makeGolden(driver);
    if (made.snapshot === released?.snapshot && made.continued === released.continued) continue;
    changed[title] = {
      ...made,
      releasedContinued: released && continuedChecksum(driver, released.snapshot),
    };
  }
  const path = `${CURRENT}/${method}.json`;
  if (Object.keys(changed).length === 0) rmSync(path, { force: true });
  else writeFileSync(path, `${JSON.stringify(changed, null, 2)}\n`);
}
console.log(`Recorded ${forms.length} forms in ${CURRENT}`);
