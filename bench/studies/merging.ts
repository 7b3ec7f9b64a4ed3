import { type Classifier, classifier, merge } from "kilolearn";
import { hasData, readStream, sliceRows } from "../lib/data.js";
import { mean, percent, printTable, seeds, skip } from "../lib/report.js";
import { asLabelled, testError } from "../lib/tables.js";

const SHARDS = 4;
const SHARD_ROWS = 10000;

function compare(): void {
  const urls = readStream("urls");
  const heldOut = asLabelled(sliceRows(urls, SHARDS * SHARD_ROWS, urls.labels.length)).map(
    ({ x, y }) => ({ x, y: y === 1 }),
  );
  const rows = ["packed", "awm", "wm", "hashing"].flatMap((method) =>
    ["8KiB", "32KiB"].map((budget) => {
      const runs = seeds(3).map((seed) => {
        const trained = (start: number, end: number): Classifier => {
          const model = classifier({ method, budget, seed });
          model.learnBatch(sliceRows(urls, start * SHARD_ROWS, end * SHARD_ROWS));
          return model;
        };
        const shards = seeds(SHARDS).map((end) => trained(end - 1, end));
        return {
          whole: testError(trained(0, SHARDS), heldOut),
          merged: testError(merge(shards), heldOut),
          best: Math.min(...shards.map((shard) => testError(shard, heldOut))),
        };
      });
      return {
        Method: method,
        Budget: budget,
        "One model": percent(mean(runs.map(({ whole }) => whole))),
        Merged: percent(mean(runs.map(({ merged }) => merged))),
        "Best shard": percent(mean(runs.map(({ best }) => best))),
      };
    }),
  );
  printTable(
    `Error on the last ${heldOut.length} rows of urls, after ${SHARDS} shards of ${SHARD_ROWS} (mean of 3 seeds)`,
    rows,
  );
}

if (hasData()) compare();
else skip("merging", "the data sets in KILOLEARN_DATA");
