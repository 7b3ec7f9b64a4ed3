// Compiled and ran against the first release: labels, and models held in variables.

import assert from "node:assert/strict";
import {
  type Batch,
  type Classifier,
  classifier,
  evaluator,
  type Input,
  type Label,
  load,
  merge,
  type Regressor,
  regressor,
  sparse,
  text,
} from "kilolearn";
import { load as loadRap, rap } from "kilolearn/rap";

function teach<Answer extends Label>(model: Classifier, rows: [Input, Answer][]): void {
  for (const [input, label] of rows) model.learn(input, label);
}

const mail = classifier({ classes: ["ham", "spam"], names: true });
const fromFile: string = "spam";
mail.learn({ subject: text("Win a prize"), tags: ["a"], at: { hour: 3 } }, fromFile);
teach(mail, [["Lunch at noon", "ham"]]);
assert.ok(mail.classes.includes(fromFile));
assert.ok((mail.probabilities("prize").get(fromFile) ?? 0) > 0);
assert.equal(mail.top(1, fromFile).length, 1);
for (const label of mail.classes) assert.ok(mail.probability("prize", label) > 0);
assert.equal((mail.predict("Lunch at noon") as string).toUpperCase(), "HAM");

let current = classifier();
for (const label of [true, false, 1, 0, -1, Number("1")]) current.learn(sparse([1]), label);
current.learn([0.5, 2], 1);
current = load(current.save());
current = merge([current, classifier()], { ancestor: classifier() });
current = classifier({ base: current.save(), budget: 1024 });
current = classifier({ classes: [false, true] });

let named = classifier({ classes: ["a", "b"] });
named = classifier({ classes: ["a", "b", "c"] });
named.learn(["x"], "a");

const open = classifier({ classes: ["a", "b"], classesMax: 4 });
open.learn(["x"], "c");
const personal = classifier({ base: open, budget: 1024 });
personal.learn(["x"], "d");
for (const model of [mail, named, open]) model.learn(["y"], model.classes[0]);

const batch: Batch<number> = { ids: [1, 2], offsets: [0, 1, 2], labels: [1, -1] };
const measured = evaluator(classifier());
measured.learnBatch(batch);
measured.test(["x"], true);
assert.equal(measured.report().examples, 3);

const bytes: Uint8Array = regressor().save();
const estimate: number = load<Regressor>(bytes).predict({ size: 3 });
const again: Regressor = load(bytes);
assert.equal(again.predict({ size: 3 }), estimate);
assert.equal(loadRap(rap({ dimension: 2 }).save()).weights.length, 2);

function trained<Name extends string>(classes: Name[], label: Name): Classifier {
  const model = classifier({ classes });
  model.learn(["x"], label);
  return model;
}
const anyLabel: Label = trained(["a", "b"], "b").predict(["x"]);
named.learn(["x"], anyLabel);
classifier().learn(["x"], load(classifier().save()).predict(["x"]));
