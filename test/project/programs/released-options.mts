// Compiled and ran against the first release: options put together in the ways that people do.

import assert from "node:assert/strict";
import {
  type Classifier,
  type ClassifierOptions,
  classifier,
  type PlanOptions,
  plan,
  type RegressorOptions,
  regressor,
} from "kilolearn";
import * as sofs from "kilolearn/sofs";

const methodsToTry: string[] = ["packed", "awm"];
const loss: string = "logistic";
for (const method of methodsToTry) assert.equal(classifier({ method, loss }).method, method);

const built: ClassifierOptions = { budget: "2KiB", rate: 2 };
const optionName: string = "halfLife";
built[optionName] = 100;
assert.equal(classifier(built).options.halfLife, 100);
assert.equal(classifier({ ...built, seed: 3 }).seed, 3);

const parsed: Record<string, unknown> = JSON.parse(`{ "rate": 4 }`);
assert.equal(classifier(parsed).options.rate, 4);
assert.equal(regressor({ rate: parsed.rate, halfLife: undefined }).options.rate, 4);
assert.equal(classifier(JSON.parse(`{ "rate": 5 }`)).options.rate, 5);

function makeSeeded<Options extends ClassifierOptions>(options: Options): Classifier[] {
  return [classifier(options), classifier({ ...options, seed: 2 })];
}
assert.equal(makeSeeded({ budget: 1024 })[1].seed, 2);

for (const isQuantity of [true, false]) {
  const make = isQuantity ? regressor : classifier;
  const shared: RegressorOptions = { budget: 1024 };
  for (const model of [make(shared), make({ seed: 5 }), make()]) model.learn({ hour: 3 }, 1);
  const either = isQuantity ? { method: "awm", depth: 2 } : { halfLife: 50 };
  assert.ok(classifier(either).save().length <= 8192);
  assert.ok(classifier(isQuantity ? { classes: ["a", "b"] } : undefined).outputs === 1);
}

const plain: (options?: ClassifierOptions) => Classifier = classifier;
const first: Parameters<typeof classifier>[0] = { budget: 512, rate: 2 };
const made: ReturnType<typeof classifier>[] = [plain({}), classifier(first)];
made.push(...[{ seed: 1 }, { seed: 2 }].map((options) => classifier(options)));
made.push(...[{ seed: 1 }, { seed: 2 }].map(classifier));
assert.equal(made.length, 6);

const planned: PlanOptions = { regression: true, budget: 4096 };
assert.equal(plan(planned).totalBytes, 4096);
assert.ok(plan({ method: "rap", columns: ["a", "b"], rate: 0 }).totalBytes > 0);
assert.equal(sofs.classifier({ budget: "4KiB", aggressiveness: 2 }).method, "sofs");

for (const base of [undefined, classifier()]) {
  const options = { ...(base ? { base } : { classes: ["a", "b"] }), budget: 1024 };
  classifier(options).learn(["x"], base ? true : "a");
}

const form: object = { method: "awm" };
assert.equal(classifier({ depth: 2, ...form }).options.depth, 2);
