import { expect, test } from "vitest";
import { Random } from "../../src/structures/random.ts";
import { NamingLearner } from "../../targets/cli/commands/common/naming.ts";
import { openExamples } from "../../targets/cli/pipeline/examples.ts";
import { classifier } from "../../targets/entries/index.ts";
import { scratch, withNotes } from "./support.js";

const { write } = scratch();

/** Far more words than there is room to name. The word that tells the label changes near the end. */
function linesOf(classes) {
  const random = new Random(1);
  return Array.from({ length: 6000 }, (_, i) => {
    const label = random.below(classes);
    const others = Array.from({ length: 30 }, () => `w${random.below(2000)}`);
    return `__label__${label} ${i < 5000 ? "early" : "late"}${label} ${others.join(" ")}\n`;
  }).join("");
}

test.each([
  ["packed", 2],
  ["packed", 3],
  ["awm", 2],
])("%s with %i classes names its heaviest features, from few rows", async (method, classes) => {
  const { input } = await withNotes(async () => ({
    input: await openExamples(write("a.txt", linesOf(classes)), {}),
  }));
  const model = classifier({ ...input.modelOptions, method, names: 512 });
  const learner = new NamingLearner(model);
  let lookUps = 0;
  for await (const batch of input.batches()) {
    const nameOf = (id) => {
      lookUps++;
      return batch.nameOf(id);
    };
    learner.learnBatch({ ...batch, nameOf }, new Float64Array(1024 * model.outputs));
  }
  const names = model.top(20).map(({ name }) => name);
  expect(names).toEqual(expect.arrayContaining(["early1", "late1"]));
  expect(names).not.toContain(undefined);
  expect(lookUps).toBeLessThan(400);
});
