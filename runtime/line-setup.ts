import { isDateKind, momentAt } from "../src/features/dates.js";
import type { Dialect } from "../src/formats/dialect.js";
import { datePartId, type TableReader } from "../src/formats/table.js";
import {
  COLUMN,
  COLUMN_WORDS,
  DATE_IDS,
  NO_MARK,
  ROLES,
  SETUP,
  SETUP_WORDS,
  SYNTAXES,
} from "./specs/lines.js";

// A setup tells the line kernel how a file is read. It is plain numbers, so a thread can be sent one.

/** The kernel relies on these being no part of a word, a number or a date. */
const DELIMITERS = ",;\t|";
const HOUR_MS = 3_600_000;
/** Steps of this length from 1970 on reach each value of a date's part in turn. */
const DATE_STEPS = [
  { part: "hour", count: 24, hours: 1 },
  { part: "weekday", count: 7, hours: 24 },
  { part: "month", count: 12, hours: 31 * 24 },
] as const;
const DATE_WORDS = DATE_STEPS.reduce((sum, { count }) => sum + count, 0);

export function lineSetup(syntax: (typeof SYNTAXES)[number], words = SETUP_WORDS): Int32Array {
  const setup = new Int32Array(words);
  setup[SETUP.syntax] = SYNTAXES.indexOf(syntax);
  setup[SETUP.readsFeatures] = 1;
  return setup;
}

/** For a quicker pass, which takes the lines that `labelOf` would. */
export function labelsOnly(setup: Int32Array): Int32Array {
  return setup.slice().fill(0, SETUP.readsFeatures, SETUP.readsFeatures + 1);
}

/** A point is in doubt between semicolons until the file has shown its mark. */
function markOf({ decimal, delimiter }: Dialect): number {
  if (decimal === undefined && delimiter === ";") return NO_MARK;
  return (decimal === "comma" ? "," : ".").charCodeAt(0);
}

function roleOf(reader: TableReader, index: number): (typeof ROLES)[number] {
  const { label, weight, kinds } = reader.plan;
  if (index === label) return "label";
  if (index === weight) return "weight";
  return reader.mustStayEmpty(index) ? "empty" : (kinds[index] ?? "ignore");
}

function writeDateIds(name: string, ids: Int32Array): void {
  for (const { part, count, hours } of DATE_STEPS) {
    for (let i = 0; i < count; i++) {
      ids[DATE_IDS[part] + i] = datePartId(
        name,
        part,
        momentAt(i * hours * HOUR_MS)[part] as string,
      );
    }
  }
}

/** `undefined` for a table that the kernel cannot read. */
export function tableSetup(reader: TableReader): Int32Array | undefined {
  const { dialect, plan, hashes } = reader;
  if (!DELIMITERS.includes(dialect.delimiter)) return undefined;
  let dateIds = SETUP_WORDS + COLUMN_WORDS * hashes.length;
  const setup = lineSetup("table", dateIds + DATE_WORDS * plan.kinds.filter(isDateKind).length);
  setup[SETUP.delimiter] = dialect.delimiter.charCodeAt(0);
  setup[SETUP.mark] = markOf(dialect);
  setup[SETUP.columns] = hashes.length;
  for (const [index, hash] of hashes.entries()) {
    const column = SETUP_WORDS + COLUMN_WORDS * index;
    const title = dialect.header?.[index];
    setup[column + COLUMN.role] = ROLES.indexOf(roleOf(reader, index));
    setup[column + COLUMN.hash] = hash;
    setup[column + COLUMN.outline] =
      title === undefined ? -1 : (title.length << 8) | title.charCodeAt(0);
    if (!isDateKind(plan.kinds[index])) continue;
    setup[column + COLUMN.dateIds] = dateIds;
    writeDateIds(plan.names[index], setup.subarray(dateIds));
    dateIds += DATE_WORDS;
  }
  return setup;
}
