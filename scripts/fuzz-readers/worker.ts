import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { KilolearnError } from "../../src/errors.js";
import { isCanonical } from "../../src/features/example.js";
import type { Classifier } from "../../src/models/classifier.js";
import {
  type ModelNeeds,
  openExamples,
  type Trained,
  trainedAs,
} from "../../targets/cli/pipeline/examples.js";
import type { InputOptions } from "../../targets/cli/pipeline/readers/options.js";
import type { FileBatch } from "../../targets/cli/pipeline/rows/batcher.js";
import { classifier, load, regressor } from "../../targets/entries/packed.js";
import { runTrials } from "../fuzz/watch.js";
import { caseOf } from "./cases.js";

interface ReadResult {
  examples: string;
  refusal?: string;
  notes: string;
  snapshot?: Uint8Array;
  trained?: Trained;
}

function exampleTexts(batch: FileBatch): string[] {
  const { ids, values, offsets, quantities, labels, lines, weights } = batch;
  return labels.map((label, i) => {
    const [start, end] = [offsets[i], offsets[i + 1]];
    if (!isCanonical(ids, values, start, end, !!quantities))
      throw new Error("an example is not canonical");
    const features = `${ids.subarray(start, end)} ${values.subarray(start, end)}`;
    return `${lines[i]} ${label} ${weights?.[i]} ${features} ${batch.textOf?.(i)}`;
  });
}

let notes = "";
process.stderr.write = (text: string): boolean => {
  notes += text;
  return true;
};

async function read(
  path: string,
  options: InputOptions,
  needs: ModelNeeds = {},
): Promise<ReadResult> {
  notes = "";
  try {
    const input = await openExamples(path, options, needs);
    const modelOptions = { ...input.modelOptions, budget: "16KiB", engine: "js" as const };
    const model = input.regression ? regressor(modelOptions) : classifier(modelOptions);
    const examples: string[] = [];
    for await (const batch of input.batches()) {
      examples.push(...exampleTexts(batch));
      if (needs.purpose !== "predict") (model as Classifier).learnBatch(batch);
    }
    const snapshot = model.save();
    return { examples: examples.join("\n"), notes, snapshot, trained: trainedAs(load(snapshot)) };
  } catch (error) {
    if (error instanceof KilolearnError) return { examples: "", notes, refusal: error.message };
    throw error;
  }
}

function differenceOf(fast: ReadResult, plain: ReadResult): string | undefined {
  const parts = ["examples", "refusal", "notes", "snapshot"] as const;
  const part = parts.find((name) => !isDeepStrictEqual(fast[name], plain[name]));
  return part && `the engines differ in their ${part}`;
}

async function judge(path: string, options: InputOptions): Promise<string> {
  const onJs = { ...options, engine: "js" } as const;
  const fast = await read(path, options);
  const difference = differenceOf(fast, await read(path, onJs));
  if (difference) return difference;
  if (fast.refusal) {
    const isPlaced = fast.refusal.includes(path) || /budget|labelBytes/.test(fast.refusal);
    return isPlaced ? "refused" : `a refusal names no file: ${fast.refusal.slice(0, 30)}`;
  }
  if (fast.examples === "") return "refused";
  const again = await read(path, options, { trained: fast.trained });
  if (again.examples !== fast.examples) return "a model reads its own file differently";
  const needs = { trained: fast.trained, purpose: "predict" } as const;
  return differenceOf(await read(path, options, needs), await read(path, onJs, needs)) ?? "read";
}

await runTrials(caseOf, ({ name, bytes, options }) => {
  const path = join(process.argv[3], name);
  writeFileSync(path, bytes);
  return judge(path, options).catch(
    (error: Error) =>
      `crashes: ${error.message.slice(0, 60)} ${error.stack?.split("\n")[1]?.trim()}`,
  );
});
