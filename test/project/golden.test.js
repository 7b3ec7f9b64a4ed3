import { readFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import { expect, test } from "vitest";
import { forms } from "../../scripts/project/forms.js";
import {
  answersChecksum,
  continuedChecksum,
  goldensOf,
  makeGolden,
  RELEASED,
  readGolden,
} from "../../scripts/project/golden.js";
import { filesUnder } from "../../scripts/project/modules.js";
import { load } from "../../targets/entries/index.js";

/** What the release itself answered from each of its snapshots. */
const ANSWERS = JSON.parse(readFileSync("test/project/released/answers.json", "utf8"));

test.each(forms)("%s continues from its golden snapshots", (title, method, driver) => {
  const goldens = goldensOf(method.name, title);
  expect(goldens, "there is none: run `npm run golden`").not.toEqual([]);
  for (const { snapshot, continued } of goldens) {
    for (const engine of ["wasm", "js"]) {
      expect(continuedChecksum(driver, snapshot, engine), engine).toBe(continued);
    }
  }
  expect(makeGolden(driver).snapshot, "a new model's bytes").toBe(goldens.at(-1).snapshot);
});

test.each(forms.filter(([title]) => title in ANSWERS))(
  "%s opens whole from the release, and answers as it did",
  (title, method, driver) => {
    const { snapshot } = readGolden(RELEASED, method.name)[title];
    expect(Buffer.from(load(Buffer.from(snapshot, "base64")).save()).toString("base64")).toBe(
      snapshot,
    );
    for (const engine of ["wasm", "js"]) {
      expect(answersChecksum(driver, snapshot, engine), engine).toBe(ANSWERS[title]);
    }
  },
);

test.skipIf(process.env.METHODS)("no golden snapshot has lost its form", () => {
  const recorded = filesUnder(RELEASED).flatMap((path) =>
    Object.keys(readGolden(dirname(path), basename(path, ".json"))),
  );
  expect(new Set([...recorded, ...Object.keys(ANSWERS)])).toEqual(
    new Set(forms.map(([title]) => title)),
  );
});
