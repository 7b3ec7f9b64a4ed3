import type { Block } from "../../../../runtime/line-kernel.js";
import type { FileRow } from "../../../../src/formats/rows.js";

/** The lines of a block from `first` up to `end`, which the kernel has read to an example each. */
export interface KernelRows {
  block: Block;
  first: number;
  end: number;
  /** The line's number in the file. */
  lineOf(index: number): number;
  /** As `label` and `weight` of a `RowReader`. Either may refuse the row. */
  labelOf(index: number): unknown;
  weightOf(index: number): number;
}

/** Rows that follow each other: as text, for the format's reader, or read already. */
export type Stretch = FileRow[] | KernelRows;

/** Those of one chunk of the file at a time, valid until the next are asked for. */
export type Stretches = AsyncIterable<Stretch[]>;

export async function* asStretches(rows: AsyncIterable<FileRow[]>): Stretches {
  for await (const some of rows) yield [some];
}
