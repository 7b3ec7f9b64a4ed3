import type { FileRow } from "../../../../src/formats/rows.js";

/** How far into a file a new model looks for columns that its sample has nothing of. */
const LOOK_AHEAD_CHARACTERS = 8 * 1024 * 1024;
/** This many values of such a column tell its kind. */
export const LATE_VALUES = 1000;

/** Visits rows until `visit` returns true or the limit is reached. Returns whether it saw them all. */
export async function lookAhead(
  rows: AsyncIterable<FileRow[]>,
  visit: (row: FileRow) => boolean,
): Promise<boolean> {
  let characters = 0;
  for await (const some of rows) {
    for (const row of some) {
      characters += row.text.length;
      if (characters > LOOK_AHEAD_CHARACTERS || visit(row)) return false;
    }
  }
  return true;
}
