import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";

test.each([
  ["rap", /after 500: flow 3\.0\nafter 1000: flow 3\.0, vibration 2\.0/],
  ["isb-pls", /sensors 0 1 2 3\n.*sensors 8 9 10 11\nforecast: 1\.0 3\.0/],
  ["ifkda", /'running', novel: false.*\n.*'novel-1', novel: true.*\nnovel-1 of \d+ classes/],
  ["roofs", /features: 12 2\.0, 150 -1\.0\ncorrupted rows: 7 40 93\n/],
  ["dfls", /linear: 1[0-4]\d of.*\nquadratic: (19\d|200) of.*\nsquares alone: (19\d|200) of/],
])("the %s example runs", (name, expected) => {
  const flags = ["--import", "tsx", `examples/dense/${name}.ts`];
  expect(execFileSync(process.execPath, flags, { encoding: "utf8" })).toMatch(expected);
});
