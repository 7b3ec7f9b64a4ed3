import { join } from "node:path";
import { expect } from "vitest";
import { evaluator } from "../../src/analysis/evaluation.ts";
import { openExamples, trainedAs } from "../../targets/cli/pipeline/examples.ts";
import { classifier } from "../../targets/entries/packed.ts";
import { trainOn, withNotes } from "../cli/support.js";
import { DATA, testWithData } from "../support/checks.js";

const fileOf = (name) => join(DATA, "files", `${name}.gz`);

for (const [name, examples] of [
  ["sms-spam.tsv", 5574],
  ["sms-spam-kaggle-latin1.csv", 5572],
]) {
  testWithData(`${name} is learned with no flags`, async () => {
    const report = await withNotes(async () => {
      const input = await openExamples(fileOf(name), {});
      const online = evaluator(classifier(input.modelOptions));
      for await (const batch of input.batches()) online.learnBatch(batch);
      return online.report();
    });
    expect(report.examples).toBe(examples);
    expect(report.errorRate).toBeLessThan(0.025);
  });
}

testWithData(
  "adult-train.csv predicts adult-test.csv, whose labels end in a full stop",
  async () => {
    const { model } = await trainOn(fileOf("adult-train.csv"));
    const held = evaluator(model);
    await withNotes(async () => {
      const input = await openExamples(fileOf("adult-test.csv"), {}, { trained: trainedAs(model) });
      for await (const batch of input.batches()) held.testBatch(batch);
    });
    expect(held.report().examples).toBe(16281);
    expect(held.report().errorRate).toBeLessThan(0.16);
  },
);

testWithData("banking77-train.csv has its 77 classes found with no flags", async () => {
  const { model } = await trainOn(fileOf("banking77-train.csv"));
  expect([model.classes.length, model.examples]).toEqual([77, 10003]);
});

testWithData("spambase.csv, whose columns are mostly zeros, has no codes in it", async () => {
  const { notes } = await trainOn(fileOf("spambase.csv"));
  expect(notes).not.toContain("category");
});
