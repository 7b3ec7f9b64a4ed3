import { type ClassifierOptions, classifier } from "kilolearn";
import { hasData, type Rows, readStream, sliceRows } from "../lib/data.js";
import { FORMS } from "../lib/drift-data.js";
import { printTable, seeds, skip } from "../lib/report.js";

// Time should follow the non-zeros, and level off once the table outgrows the cache.

const BUDGETS = ["8KiB", "1MiB", "32MiB"];
const ROWS = 8000;

function microseconds(options: ClassifierOptions, rows: Rows): number {
  const times = seeds(3).map(() => {
    const model = classifier(options);
    const start = process.cpuUsage();
    model.learnBatch(rows);
    return process.cpuUsage(start).user;
  });
  return Math.min(...times);
}

if (hasData()) {
  const rows = sliceRows(readStream("urls"), 0, ROWS);
  const peer = microseconds({ engine: "js" }, rows);
  const ratios = (form: ClassifierOptions) =>
    BUDGETS.map((budget) => [budget, (microseconds({ ...form, budget }, rows) / peer).toFixed(2)]);
  printTable(
    `Time on urls, over that of packed in JS at 8 KiB (${((1000 * peer) / rows.offsets[ROWS]).toFixed(0)} ns a non-zero)`,
    FORMS.slice(1).map((form) => ({
      Method: Object.values(form).join(", "),
      ...Object.fromEntries(ratios(form)),
    })),
  );
} else skip("the drift family's speed", "the public data sets, in KILOLEARN_DATA");
