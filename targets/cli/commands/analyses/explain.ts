import { countText } from "../../../../src/analysis/figures.js";
import { riskFinder } from "../../../../src/analysis/risk-finder.js";
import { fail, show } from "../../../../src/errors.js";
import type { FieldKind } from "../../../../src/features/fields.js";
import type { FieldValue } from "../../../../src/features/input.js";
import { text } from "../../../../src/features/text.js";
import { openTable, type Table } from "../../pipeline/table.js";
import { note, showProgress } from "../../system/terminal.js";
import { type FinderFlags, openFinder, reportFindings } from "./finder.js";
import { Mixing } from "./mixing.js";

interface ExplainFlags extends FinderFlags {
  label: string;
  outlier?: string[];
  above?: number;
  below?: number;
}

const TRUE = /^(\+?1|true)$/i;
const FALSE = /^(0|-1|false)$/i;

function isOutlier(cell: string, table: Table, { outlier, above, below }: ExplainFlags): boolean {
  const refuse = (cure: string): never =>
    fail("INVALID_LABEL", `the label is ${cell === "" ? "missing" : show(cell)}: ${cure}`);
  if (cell === "") refuse("give one, or --skip-bad-rows");
  if (outlier) return outlier.some((value) => value.toLowerCase() === cell.toLowerCase());
  if (above === undefined && below === undefined) {
    if (TRUE.test(cell) || FALSE.test(cell)) return TRUE.test(cell);
    refuse("say which rows are outliers with --outlier, --above or --below");
  }
  const value = table.numberOf(cell);
  if (Number.isNaN(value)) refuse("--above and --below need a number");
  return value > (above ?? Number.POSITIVE_INFINITY) || value < (below ?? Number.NEGATIVE_INFINITY);
}

function kindsOf(table: Table, flags: ExplainFlags, label: number): FieldKind[] {
  const kinds = [...table.kinds];
  for (const kind of ["text", "category", "ignore"] as const) {
    for (const column of flags[kind] ?? []) kinds[table.indexOf(column, `--${kind}`)] = kind;
  }
  kinds[label] = "ignore";
  for (const kind of ["category", "number", "text"]) {
    const columns = table.columns.filter((_, i) => kinds[i] === kind);
    if (columns.length > 0) note(`  ${kind}: ${columns.join(", ")}`);
  }
  return kinds;
}

/** A cell that is no number, in a column of numbers, is a category of its own. */
function recordOf(cells: string[], table: Table, kinds: FieldKind[]): Record<string, FieldValue> {
  const fields = cells.flatMap((cell, i): [string, FieldValue][] => {
    if (cell === "" || kinds[i] === "ignore") return [];
    if (kinds[i] === "text") return [[table.columns[i], text(cell)]];
    const value = kinds[i] === "number" ? table.numberOf(cell) : Number.NaN;
    return [[table.columns[i], Number.isFinite(value) ? value : cell]];
  });
  return Object.fromEntries(fields);
}

export async function explain(file: string, flags: ExplainFlags, budget: string): Promise<void> {
  const finder = openFinder("explain", riskFinder, flags, budget, [file]);
  const table = await openTable(
    file,
    flags,
    () => `${file} is no table: give CSV or TSV, with --delimiter if it is one`,
  );
  const label = table.indexOf(flags.label, "--label");
  const kinds = kindsOf(table, flags, label);
  const mixing = new Mixing();
  for await (const rows of table.rows()) {
    table.map(rows, ({ cells }) => {
      const outlier = isOutlier(cells[label], table, flags);
      finder.learn(recordOf(cells, table, kinds), outlier);
      mixing.see(Number(outlier));
    });
    showProgress(() => `${countText(finder.examples)} rows`);
  }
  const [inliers, outliers] = mixing.counts;
  if (flags.resume === undefined && inliers * outliers === 0) {
    fail(
      "INVALID_LABEL",
      `${outliers === 0 ? "no" : "every"} row of ${table.name} is an outlier: check --outlier, --above or --below`,
    );
  }
  mixing.warnIfSorted(`${table.name}: the outliers come in long runs`, "add --shuffle");
  return reportFindings(finder, flags, {
    summary: `${countText(outliers)} outliers among ${countText(inliers + outliers)} rows`,
    facts: { outliers, inliers },
    top: finder.top(flags.top),
    headings: ["Relative risk", "Attribute"],
    cellsOf: ({ relativeRisk }) => [relativeRisk.toFixed(2)],
  });
}
