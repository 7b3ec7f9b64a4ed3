import { type ClassifierOptions, classifier, evaluator, type Label, regressor } from "kilolearn";
import { readLines } from "./data.js";
import { classesOf, type Labelled } from "./tables.js";

// The suite of numeric tables: CSV with a header and the label last, learned once in file order.

const REGRESSIONS = ["bike"];

export function readSuiteTable(name: string): Labelled[] {
  const [header, ...rows] = readLines(`tables/${name}.csv`).map((line) => line.split(","));
  return rows.map((cells) => {
    const [y, ...values] = [cells.pop(), ...cells].map((cell) =>
      cell === "?" || cell === "" ? null : Number.isNaN(Number(cell)) ? cell : Number(cell),
    );
    return { x: Object.fromEntries(values.map((value, i) => [header[i], value])), y: y as Label };
  });
}

/** The share of rows got wrong just before each was learned, or for a regression the RMSE. */
export function suiteError(
  name: string,
  rows: Labelled[],
  options: ClassifierOptions = {},
): number {
  const online = evaluator(
    REGRESSIONS.includes(name)
      ? regressor(options)
      : classifier({ ...options, classes: classesOf(rows) }),
  );
  for (const { x, y } of rows) online.learn(x, y);
  const { errorRate, rmse } = online.report();
  return (errorRate ?? rmse) as number;
}

export function showSuiteError(name: string, error: number): string {
  return REGRESSIONS.includes(name)
    ? `RMSE ${error.toFixed(1)}`
    : `${(100 * error).toFixed(error < 0.01 ? 2 : 1)}%`;
}
