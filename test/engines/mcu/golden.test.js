import { createHash } from "node:crypto";
import { expect } from "vitest";
import { SMALL_ENGINES } from "../../../bench/lib/engines.js";
import { exactLiterals } from "../../../scripts/mcu/quirks.js";
import { forms } from "../../../scripts/project/forms.js";
import { goldensOf, SAVED_AFTER_STEPS, STEPS } from "../../../scripts/project/golden.js";
import { literalOf, METHODS, run, testIn } from "./bundles.js";

/** ES5 that declares a function, named after a task, which teaches the rest of its stream. */
function lessonsOf({ task, rows }) {
  const calls = rows
    .slice(SAVED_AFTER_STEPS, STEPS)
    .map(({ ids, values, y }) => `model.learn(kilolearn.sparse([${ids}], [${values}]), ${y});`);
  return exactLiterals(
    `function ${task}(model) { ${calls.join("\n")} return toHex(model.save()); }`,
  );
}

for (const method of METHODS) {
  const own = forms.filter(([, { name }]) => name === method);
  const goldens = own.flatMap(([title, , { task }]) =>
    goldensOf(method, title).map((golden) => ({ ...golden, title, task })),
  );
  const byTask = new Map(own.map(([, , driver]) => [driver.task, driver]));
  const setUp = [...byTask.values()].map(lessonsOf).join("\n");
  const calls = goldens.map(
    ({ snapshot, task }) =>
      `${task}(kilolearn.load(${literalOf(Buffer.from(snapshot, "base64"))}))`,
  );

  for (const engine of SMALL_ENGINES) {
    testIn(engine, `${method} continues from each of its golden snapshots`, () => {
      const checksums = run(engine, method, setUp, `[${calls}]`).map((hex, i) => [
        goldens[i].title,
        createHash("sha256").update(hex, "hex").digest("hex"),
      ]);
      expect(checksums).toEqual(goldens.map(({ title, continued }) => [title, continued]));
    });
  }
}
