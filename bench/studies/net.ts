import { hasData, readPeers } from "../lib/data.js";
import { geometricMean, mean, printTable, seeds, skip } from "../lib/report.js";
import { readSuiteTable, showSuiteError, suiteError } from "../lib/table-suite.js";

// `net` with no options on the suite of tables, beside `packed`.

const BUDGETS = ["2KiB", "8KiB", "32KiB"];
const SEEDS = 3;

function compare(recorded: Record<string, number>): Record<string, string>[] {
  const ratios: Record<string, number[]> = {};
  const rows = Object.entries(recorded).map(([name, yardstick]) => {
    const table = readSuiteTable(name);
    const errorOf = (method: "net" | "packed", budget: string): number =>
      mean(seeds(SEEDS).map((seed) => suiteError(name, table, { method, budget, seed })));
    const errors: [string, number][] = [
      ["Yardstick", yardstick],
      ["`packed`, 8KiB", errorOf("packed", "8KiB")],
      ...BUDGETS.map((budget): [string, number] => [`\`net\`, ${budget}`, errorOf("net", budget)]),
    ];
    for (const [column, error] of errors) {
      ratios[column] = [...(ratios[column] ?? []), error / yardstick];
    }
    const cells = errors.map(([column, error]) => [column, showSuiteError(name, error)]);
    return { Table: name, ...Object.fromEntries(cells) };
  });
  const means = Object.entries(ratios).map(([key, each]) => [key, geometricMean(each).toFixed(2)]);
  return [...rows, { Table: "Geometric-mean ratio", ...Object.fromEntries(means) }];
}

if (hasData())
  printTable(`Online error, mean of ${SEEDS} seeds`, compare(readPeers().packedOnTables));
else skip("the tables", "the data sets in KILOLEARN_DATA");
