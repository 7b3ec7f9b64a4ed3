import { Batcher, type FileBatch } from "../../../../src/formats/batches.js";
import type { FileRow, RowReader } from "../../../../src/formats/rows.js";
import type { Label } from "../../../../src/models/labels.js";
import type { BadRows } from "./bad-rows.js";

/** An eager reader gives what it has whenever the rows pause. */
export async function* rowBatches(
  rows: AsyncIterable<FileRow[]>,
  reader: RowReader,
  readLabel: (spelling: unknown) => Label,
  badRows: BadRows,
  isEager: boolean,
): AsyncGenerator<FileBatch> {
  const batcher = new Batcher(reader, readLabel);
  for await (const some of rows) {
    for (let next = 0; next < some.length; ) {
      next = fill(batcher, some, next, badRows);
      if (batcher.isFull || (isEager && batcher.count > 0)) yield batcher.take();
    }
  }
  if (batcher.count > 0) yield batcher.take();
}

/** Returns the index of the first row that did not fit. */
function fill(batcher: Batcher, rows: FileRow[], first: number, badRows: BadRows): number {
  let next = first;
  for (; next < rows.length && !batcher.isFull; next++) {
    try {
      batcher.add(rows[next]);
    } catch (error) {
      badRows.reject(rows[next].line, error);
    }
  }
  return next;
}
