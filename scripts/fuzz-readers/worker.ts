import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { KilolearnError } from "../../src/errors.js";
import { isCanonical } from "../../src/features/example.js";
import type { Classifier } from "../../src/models/classifier.js";
import { openExamples, type Trained, trainedAs } from "../../targets/cli/pipeline/examples.js";
import type { InputOptions } from "../../targets/cli/pipeline/readers/options.js";
import { classifier, load, regressor } from "../../targets/entries/packed.js";
import { runTrials } from "../fuzz/watch.js";
import { caseOf } from "./cases.js";

interface ReadResult {
  examples: string;
  refusal?: string;
  trained?: Trained;
}

async function read(path: string, options: InputOptions, trained?: Trained): Promise<ReadResult> {
  try {
    const input = await openExamples(path, options, { trained });
    const modelOptions = { ...input.modelOptions, budget: "16KiB", engine: "js" as const };
    const model = input.regression ? regressor(modelOptions) : classifier(modelOptions);
    const examples: string[] = [];
    for await (const batch of input.batches()) {
      const { ids, values, offsets, quantities, labels, lines } = batch;
      for (const [i, label] of labels.entries()) {
        const [start, end] = [offsets[i], offsets[i + 1]];
        if (!isCanonical(ids, values, start, end, !!quantities))
          throw new Error("an example is not canonical");
        examples.push(
          `${lines[i]} ${label} ${ids.subarray(start, end)} ${values.subarray(start, end)}`,
        );
      }
      (model as Classifier).learnBatch(batch);
    }
    return { examples: examples.join("\n"), trained: trainedAs(load(model.save())) };
  } catch (error) {
    if (error instanceof KilolearnError) return { examples: "", refusal: error.message };
    throw error;
  }
}

async function judge(path: string, options: InputOptions): Promise<string> {
  const fast = await read(path, options);
  const plain = await read(path, { ...options, engine: "js" });
  if (fast.examples !== plain.examples) return "the engines read different examples";
  if (fast.refusal !== plain.refusal) return "the engines refuse differently";
  if (fast.refusal) {
    const isPlaced = fast.refusal.includes(path) || /budget|labelBytes/.test(fast.refusal);
    return isPlaced ? "refused" : `a refusal names no file: ${fast.refusal.slice(0, 30)}`;
  }
  if (fast.examples === "") return "refused";
  const again = await read(path, options, fast.trained);
  return again.examples === fast.examples ? "read" : "a model reads its own file differently";
}

await runTrials(caseOf, ({ name, bytes, options }) => {
  const path = join(process.argv[3], name);
  writeFileSync(path, bytes);
  return judge(path, options).catch(
    (error: Error) =>
      `crashes: ${error.message.slice(0, 60)} ${error.stack?.split("\n")[1]?.trim()}`,
  );
});
