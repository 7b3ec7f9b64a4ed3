import { classifier, load, methods } from "kilolearn";
import { mix } from "../../src/structures/hash.js";
import { percent, printTable } from "../lib/report.js";

// A long stream through each sparse method at 8 KiB, then one about features that it has never
// seen. Ten million examples by default; EXAMPLES=1e8 and METHODS=packed,awm change that.

const EXAMPLES = Number(process.env.EXAMPLES ?? 1e7);
/** How many ids the third feature is drawn from. By default it is new nearly every time. */
const VOCABULARY = Number(process.env.VOCABULARY ?? 2 ** 31);
const BATCH = 10000;
const NON_ZEROS = 3;
const RELEARN_BATCHES = 20;

const batch = {
  ids: new Uint32Array(BATCH * NON_ZEROS),
  values: new Float32Array(BATCH * NON_ZEROS).fill(1),
  offsets: Uint32Array.from({ length: BATCH + 1 }, (_, i) => i * NON_ZEROS),
  labels: new Uint8Array(BATCH),
};

/** Of 32 telling features, each example has one, beside a common and a new feature. 2% of labels are wrong. */
function refill(index: number, firstTellingId: number): typeof batch {
  for (let i = 0; i < BATCH; i++) {
    const bits = mix(index * BATCH + i);
    batch.ids[NON_ZEROS * i] = firstTellingId + (bits & 31);
    batch.ids[NON_ZEROS * i + 1] = 1000 + ((bits >>> 5) & 15);
    batch.ids[NON_ZEROS * i + 2] = 2000 + ((mix(bits) >>> 1) % VOCABULARY);
    batch.labels[i] = (bits & 1) ^ Number((bits >>> 9) % 50 === 0);
  }
  return batch;
}

function heapBytes(): number {
  globalThis.gc?.();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

function endure(method: string): Record<string, string> {
  const model = classifier({ method });
  const batches = EXAMPLES / BATCH;
  let mistakes = 0;
  let early = 0;
  for (let index = 0; index < batches; index++) {
    mistakes = model.learnBatch(refill(index, 0));
    if (index === 50) early = heapBytes();
  }
  const growth = heapBytes() - early;
  const counted = model.examples;
  let relearned = 0;
  for (let index = 0; index < RELEARN_BATCHES; index++)
    relearned = model.learnBatch(refill(batches + index, 100));
  const reloaded = load(model.save());
  return {
    Method: method,
    Counted: counted.toLocaleString("en"),
    "Heap growth": `${Math.round(growth / 1024)} KiB`,
    "Last error": percent(mistakes / BATCH, 1),
    "Error on new features": percent(relearned / BATCH, 1),
    "Heaviest weight": reloaded.top(1)[0]?.weight.toPrecision(3) ?? "",
  };
}

const sparseMethods = methods().filter(
  ({ method, tasks }) => tasks.length > 0 && method !== "unbounded",
);
const chosen = process.env.METHODS?.split(",") ?? sparseMethods.map(({ method }) => method);
printTable(
  `After ${EXAMPLES.toLocaleString("en")} examples, and ${(RELEARN_BATCHES * BATCH).toLocaleString("en")} on new features`,
  chosen.map(endure),
);
