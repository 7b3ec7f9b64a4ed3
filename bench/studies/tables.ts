import { classifier } from "kilolearn";
import { Random } from "../../src/structures/random.js";
import { hasData, readPeers } from "../lib/data.js";
import { mean, percent, printTable, skip } from "../lib/report.js";
import { readSuiteTable, showSuiteError, suiteError } from "../lib/table-suite.js";
import { classesOf, mistakesOnline } from "../lib/tables.js";

// `packed` at 8 KiB with no options, on unscaled columns given as records.

const GAP_SHARES = [0.1, 0.3, 0.5, 0.7];
/** Each table's most telling column. */
const GAPPY_COLUMNS = { magic04: "fAlpha", elec2: "nswprice", adult: "c11" };

function withGaps(table: string, column: string): Record<string, string> {
  const rows = readSuiteTable(table);
  const mistakesOf = (examples: typeof rows): number[] =>
    mistakesOnline(classifier({ classes: classesOf(rows) }), examples);
  const whole = mistakesOf(rows);
  const cells = GAP_SHARES.map((share) => {
    const random = new Random(1);
    const has = rows.map(() => random.uniform() >= share);
    const gappy = rows.map(({ x, y }, i) => ({
      x: has[i] ? x : { ...(x as object), [column]: null },
      y,
    }));
    const errors = [mistakesOf(gappy), whole].map((mistakes) =>
      percent(mean(mistakes.filter((_, i) => has[i])), 1),
    );
    return [`${percent(share, 0)} missing`, errors.join(" / ")];
  });
  return { Column: `${table}, ${column}`, ...Object.fromEntries(cells) };
}

if (hasData()) {
  printTable(
    "Online error",
    Object.keys(readPeers().packedOnTables).map((name) => ({
      Table: name,
      "Online error": showSuiteError(name, suiteError(name, readSuiteTable(name))),
    })),
  );
  printTable(
    "Error on the rows that have the column / on the same rows with no gaps",
    Object.entries(GAPPY_COLUMNS).map(([table, column]) => withGaps(table, column)),
  );
} else skip("the tables", "the data sets in KILOLEARN_DATA");
