import { createHash } from "node:crypto";
import { expect } from "vitest";
import { exactLiterals } from "../../../scripts/mcu/quirks.js";
import { forms } from "../../../scripts/project/forms.js";
import { goldensOf, SAVED_AFTER_STEPS, STEPS } from "../../../scripts/project/golden.js";
import { literalOf } from "./bundles.js";

/** ES5 that declares a function, named after a task, which teaches the rest of its stream. */
function lessonsOf({ task, rows }) {
  const calls = rows
    .slice(SAVED_AFTER_STEPS, STEPS)
    .map(({ ids, values, y }) => `model.learn(kilolearn.sparse([${ids}], [${values}]), ${y});`);
  return exactLiterals(
    `function ${task}(model) { ${calls.join("\n")} return toHex(model.save()); }`,
  );
}

/** `evaluate` runs some ES5 in an engine, and returns the value of each of a list of expressions. */
export function expectGoldensContinued(method, evaluate) {
  const own = forms.filter(([, { name }]) => name === method);
  const goldens = own.flatMap(([title, , { task }]) =>
    goldensOf(method, title).map((golden) => ({ ...golden, title, task })),
  );
  const byTask = new Map(own.map(([, , driver]) => [driver.task, driver]));
  const calls = goldens.map(
    ({ snapshot, task }) =>
      `${task}(kilolearn.load(${literalOf(Buffer.from(snapshot, "base64"))}))`,
  );
  const checksums = evaluate([...byTask.values()].map(lessonsOf).join("\n"), calls).map(
    (hex, i) => [goldens[i].title, createHash("sha256").update(hex, "hex").digest("hex")],
  );
  expect(checksums).toEqual(goldens.map(({ title, continued }) => [title, continued]));
}
