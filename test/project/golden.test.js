import { basename } from "node:path";
import { expect, test } from "vitest";
import { forms } from "../../scripts/project/forms.js";
import { continuedChecksum, GOLDEN, makeGolden, readGolden } from "../../scripts/project/golden.js";
import { filesUnder } from "../../scripts/project/modules.js";

test.each(forms)("%s continues from its golden snapshot", (title, method, driver) => {
  const golden = readGolden(method.name)[title];
  expect(golden, "there is none: run `npm run golden`").toBeDefined();
  for (const engine of ["wasm", "js"]) {
    expect(continuedChecksum(driver, golden.snapshot, engine), engine).toBe(golden.continued);
  }
  expect(makeGolden(driver).snapshot, "a new model's bytes").toBe(golden.snapshot);
});

test.skipIf(process.env.METHODS)("no golden snapshot has lost its form", () => {
  const recorded = filesUnder(GOLDEN).flatMap((p) => Object.keys(readGolden(basename(p, ".json"))));
  expect(recorded.sort()).toEqual(forms.map(([title]) => title).sort());
});
