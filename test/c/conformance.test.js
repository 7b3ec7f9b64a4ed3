import { readFileSync } from "node:fs";
import { describe } from "vitest";
import { SANITISED } from "../../bench/lib/c/machines.js";
import { Twins } from "../../bench/lib/c/twins.js";
import { forms } from "../../scripts/project/forms.js";
import { goldensOf, SAVED_AFTER_STEPS, STEPS } from "../../scripts/project/golden.js";
import { Random } from "../../src/structures/random.js";
import { conformance, learnConformance } from "../engines/conformance.js";
import { HOST, testEverywhere } from "./support.js";

const METHODS = ["packed", "net"];
const TASKS = { "two classes": {}, classes: { classesMax: 4 }, regression: {} };
/** The stream's longest example, and the numeric columns that it lacks. */
const FEATURES = 64;
/** The second has the boards' doubles, and is quicker than they are. */
const HOSTS = [HOST, SANITISED];

function create(twins, task, options) {
  return task === "regression" ? twins.regressor(options) : twins.classifier(options);
}

/** A row of a sensor whose class is `kind`, with a person's own `lean`. */
function rowOf(random, kind, lean, columns) {
  return Array.from({ length: columns }, (_, i) =>
    Math.fround(100 * i + ((kind + lean) % 3) * (i % 4) + 2 * random.uniform()),
  );
}

function teachRows(model, task, { count, lean = 0, columns = 6, kinds = 3 }) {
  const random = new Random(count);
  for (let i = 0; i < count; i++) {
    // Streaks, as from a person who repeats one gesture.
    const kind = i % 60 < 20 ? Math.floor(i / 60) % kinds : random.below(kinds);
    const row = rowOf(random, kind, lean, columns);
    const label = { regression: 40 * kind + lean, classes: `kind ${kind}` }[task] ?? kind === 1;
    model.learn(i % 9 === 8 ? row.with(1, null) : row, label, i % 5 === 0 ? 2.5 : 1);
    if (i % 4 === 0) model.predict(row);
  }
  model.top(6);
  return model.save();
}

describe.each(METHODS)("%s gives Node's bytes and answers", (method) => {
  for (const [task, labels] of Object.entries(TASKS)) {
    testEverywhere(`the conformance stream, for ${task}`, () => {
      const twins = new Twins(FEATURES);
      conformance(twins, { method, budget: 2048, ...labels }, 600, task);
      return twins.calls;
    });

    testEverywhere(`a personal part on a view of a base, for ${task}`, () => {
      const twins = new Twins(12);
      const bytes = teachRows(create(twins, task, { method, budget: 1024, ...labels }), task, {
        count: 200,
      });
      const base = twins.load(bytes, { isView: true });
      const part = teachRows(create(twins, task, { base, budget: 768 }), task, {
        count: 150,
        lean: 1,
      });
      teachRows(twins.load(part, { base }), task, { count: 40, lean: 1 });
      return twins.calls;
    });

    testEverywhere(
      `long streams at other budgets and with other options, for ${task}`,
      () => {
        const twins = new Twins(FEATURES);
        const loss = task === "regression" ? "huber" : undefined;
        const own = { rate: 3, halfLife: 300, loss };
        for (const budget of [512, 32768]) {
          conformance(
            twins,
            { method, budget, seed: 7, ...labels, ...(method === "packed" && own) },
            4400,
            task,
          );
        }
        const base = create(twins, task, { method, ...labels });
        teachRows(base, task, { count: 4200, columns: 40 });
        const part = create(twins, task, {
          base,
          budget: 768,
          ...own,
          halfLife: 50,
          classesMax: labels.classesMax && 7,
        });
        teachRows(part, task, { count: 300, lean: 1, columns: 40 });
        learnConformance(twins, part, 0, 300, task);
        part.save();
        return twins.calls;
      },
      HOSTS,
    );
  }

  testEverywhere(
    "a wide table of many classes",
    () => {
      const twins = new Twins(70);
      teachRows(twins.classifier({ method, classesMax: 20 }), "classes", {
        count: 4300,
        columns: 70,
        kinds: 19,
      });
      return twins.calls;
    },
    HOSTS,
  );

  testEverywhere("a class of one's own, and a move to a newer base", () => {
    const twins = new Twins(12);
    const shared = twins.classifier({ method, budget: 1024, classes: ["kind 0", "kind 1"] });
    const first = twins.load(teachRows(shared, "classes", { count: 100, kinds: 2 }), {
      isView: true,
    });
    const part = teachRows(
      twins.classifier({ base: first, budget: 768, classesMax: 4 }),
      "classes",
      { count: 90 },
    );
    teachRows(shared, "classes", { count: 50, kinds: 2, columns: 7 });
    teachRows(twins.load(part, { base: shared, rebase: true }), "classes", {
      count: 70,
      columns: 7,
    });
    return twins.calls;
  });

  testEverywhere("from each golden snapshot, released ones too", () => {
    const twins = new Twins(FEATURES);
    for (const [title, , { rows }] of forms.filter(([, { name }]) => name === method)) {
      for (const { snapshot } of goldensOf(method, title)) {
        const model = twins.load(Buffer.from(snapshot, "base64"));
        model.save();
        for (const { ids, values, y } of rows.slice(SAVED_AFTER_STEPS, STEPS)) {
          model.predict(twins.sparse(ids, values));
          model.learn(twins.sparse(ids, values), y);
        }
        model.save();
      }
    }
    return twins.calls;
  });
});

testEverywhere(
  "the first release's base, personal part and regressor answer and learn on as in Node",
  () => {
    const released = JSON.parse(readFileSync("test/project/released/records.json", "utf8"));
    const twins = new Twins(FEATURES);
    const load = (name, options) =>
      twins.load(Buffer.from(released[name].snapshot, "base64"), options);
    const base = load("base", { isView: true });
    for (const [model, task] of [
      [load("personal", { base }), "two classes"],
      [load("regressor"), "regression"],
    ]) {
      teachRows(model, task, { count: 60 });
    }
    return twins.calls;
  },
);
