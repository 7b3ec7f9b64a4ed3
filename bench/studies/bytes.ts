import { classifier, methods, plan, sharedMemoryBytes, sparse } from "kilolearn";
import { percent, printTable, seeds } from "../lib/report.js";

function heapBytes(): number {
  globalThis.gc?.();
  return process.memoryUsage().heapUsed;
}

function smallestBudget(method: string): number {
  try {
    return plan({ method, budget: 1 }).totalBytes;
  } catch (refusal) {
    return Number(/at least (\d+) bytes/.exec((refusal as Error).message)?.[1]);
  }
}

/** The JS objects around each of many small models. */
function wrapperBytes(method: string): number {
  const before = heapBytes();
  const models = seeds(2000).map(() => classifier({ method, budget: "2KiB" }));
  return Math.round((heapBytes() - before) / models.length);
}

const budgets = seeds(1700).map((step) => Math.floor(512 * 2 ** (step / 100)));
const rows = methods()
  .filter(({ method, tasks }) => tasks.length > 0 && method !== "unbounded")
  .map(({ method }) => {
    const smallest = smallestBudget(method);
    const shares = budgets
      .filter((budget) => budget >= smallest)
      .map((budget) => ({ budget, used: plan({ method, budget }).totalBytes / budget }));
    return {
      Method: method,
      "Smallest budget": smallest,
      "Most used": percent(Math.max(...shares.map(({ used }) => used))),
      "Least used from 2 KiB": percent(
        Math.min(...shares.filter(({ budget }) => budget >= 2048).map(({ used }) => used)),
      ),
      "JS wrapper, bytes": wrapperBytes(method),
    };
  });
printTable(`${budgets.length} budgets from 512 B to 64 MiB`, rows);

const example = sparse(new Uint32Array(4), new Float32Array(4).fill(1));
const model = classifier();
const heapAt = [1e5, 1e7].map((examples) => {
  for (let i = model.examples; i < examples; i++) {
    for (let j = 0; j < 4; j++) example.ids[j] = 4 * (j === 0 ? i % 16 : 16 + i) + j;
    model.learn(example, i % 2);
  }
  return heapBytes();
});
printTable("Ten million calls of learn() on packed, with thirty million distinct features", [
  {
    "Heap growth after the first 100,000": `${heapAt[1] - heapAt[0]} bytes`,
    "Shared WASM memory": `${sharedMemoryBytes()} bytes`,
  },
]);
