import { fail, show } from "../../errors.js";
import { isRecord } from "../../features/input.js";
import type { Values } from "../../structures/column-table.js";
import { encodeText } from "../../structures/utf8.js";
import { isList, isReading, refuseReading, requireList } from "./values.js";

/** Features as columns, each with a value for every row: in a list, or by name. */
export type Columns = readonly Values[] | Record<string, Values>;

/** A checked column. Its name is empty if it came in a list. */
export interface Arrival {
  id: number;
  name: string;
  values: Values;
}

const ID_MAX = 4294967294;

function readIds(given: unknown, count: number, nextId: number): number[] {
  if (given !== undefined) requireList(given, "ids", "INVALID_OPTION");
  const ids = given ? Array.from(given) : Array.from({ length: count }, (_, i) => nextId + i);
  const isId = (id: unknown): id is number =>
    typeof id === "number" && Number.isInteger(id) && id >= 0 && id <= ID_MAX;
  if (ids.length !== count || new Set(ids).size < count || !ids.every(isId)) {
    fail("INVALID_OPTION", `ids must be ${count} different whole numbers from 0 to ${ID_MAX}`);
  }
  return ids;
}

function checkName(name: string, nameBytes: number): void {
  const bytes = encodeText(name);
  if (name === "" || bytes.includes(0)) {
    fail("INVALID_EXAMPLE", `a column is named ${show(name)}: give a name, without NUL characters`);
  }
  if (bytes.length > nameBytes) {
    const cure = `shorten it, or give a columnNameBytes of at least ${bytes.length}`;
    fail("LIMIT_EXCEEDED", `there is no room for the name ${show(name)}: ${cure}`);
  }
}

function checkColumn(values: unknown, rows: number, title: string): Values {
  requireList(values, title);
  if (values.length !== rows) {
    fail("INVALID_EXAMPLE", `${title} has ${values.length} values: give ${rows}, one for each row`);
  }
  for (let i = 0; i < rows; i++) {
    if (!isReading(values[i])) refuseReading(values[i], `row ${i} of ${title}`);
  }
  return values as Values;
}

export function readArrivals(
  columns: unknown,
  ids: unknown,
  table: { rows: number; nextId: number; nameBytes: number },
): Arrival[] {
  if (!isList(columns) && !isRecord(columns)) {
    fail("INVALID_EXAMPLE", `the columns are ${show(columns)}: give arrays, in a list or by name`);
  }
  const names = isList(columns) ? undefined : Object.keys(columns);
  const all = isList(columns) ? Array.from(columns) : Object.values(columns);
  return readIds(ids, all.length, table.nextId).map((id, i) => {
    if (names) checkName(names[i], table.nameBytes);
    const values = checkColumn(all[i], table.rows, `column ${show(names?.[i] ?? i)}`);
    return { id, name: names?.[i] ?? "", values };
  });
}
