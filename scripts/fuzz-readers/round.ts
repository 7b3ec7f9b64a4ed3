import { rmSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { KilolearnError } from "../../src/errors.js";
import { isCanonical } from "../../src/features/example.js";
import { openExamples, type Trained, trainedAs } from "../../targets/cli/pipeline/examples.js";
import type { InputOptions } from "../../targets/cli/pipeline/readers/options.js";
import { classifier, load, regressor } from "../../targets/entries/packed.js";
import { caseOf } from "./cases.js";

// Runs trials for a time, and prints a verdict for each.

interface Outcome {
  examples: string;
  refusal?: string;
  trained?: Trained;
}

async function read(path: string, flags: InputOptions, trained?: Trained): Promise<Outcome> {
  try {
    const input = await openExamples(path, flags, { trained });
    const options = { ...input.options, budget: "16KiB", engine: "js" as const };
    const model = (input.regression ? regressor : classifier)(options) as ReturnType<
      typeof classifier
    >;
    const examples: string[] = [];
    for await (const batch of input.batches()) {
      const { ids, values, offsets, labels, lines } = batch;
      for (const [i, label] of labels.entries()) {
        const [start, end] = [offsets[i], offsets[i + 1]];
        if (!isCanonical(ids, values, start, end)) throw new Error("an example is not canonical");
        examples.push(
          `${lines[i]} ${label} ${ids.subarray(start, end)} ${values.subarray(start, end)}`,
        );
      }
      model.learnBatch(batch);
    }
    return { examples: examples.join("\n"), trained: trainedAs(load(model.save())) };
  } catch (error) {
    if (error instanceof KilolearnError) return { examples: "", refusal: error.message };
    throw error;
  }
}

async function judge(path: string, flags: InputOptions): Promise<string> {
  const fast = await read(path, flags);
  const plain = await read(path, { ...flags, engine: "js" });
  if (fast.examples !== plain.examples) return "the engines read different examples";
  if (fast.refusal !== plain.refusal) return "the engines refuse differently";
  if (fast.refusal) {
    const isPlaced = fast.refusal.includes(path) || /budget|labelBytes/.test(fast.refusal);
    return isPlaced ? "refused" : `a refusal names no file: ${fast.refusal.slice(0, 30)}`;
  }
  if (fast.examples === "") return "refused";
  const again = await read(path, flags, fast.trained);
  return again.examples === fast.examples ? "read" : "a model reads its own file differently";
}

const [folder, ...limits] = process.argv.slice(2);
const [first, seconds, trialSeconds, memoryMib] = limits.map(Number);
const deadline = performance.now() + 1000 * seconds;
for (let trial = first; performance.now() < deadline; trial++) {
  const { name, bytes, flags } = caseOf(trial);
  const path = join(folder, name);
  writeFileSync(path, bytes);
  const start = performance.now();
  let verdict = await judge(path, flags).catch(
    (error: Error) =>
      `crashes: ${error.message.slice(0, 60)} ${error.stack?.split("\n")[1]?.trim()}`,
  );
  if (performance.now() - start > 1000 * trialSeconds) verdict = "passes the time cap";
  const isSwollen = process.memoryUsage.rss() > memoryMib * 2 ** 20;
  writeSync(1, `${isSwollen ? "passes the memory cap" : verdict.replaceAll("\n", " ")}\n`);
  rmSync(path);
  if (isSwollen) break;
}
