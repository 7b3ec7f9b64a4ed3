import type { Block } from "../../../../runtime/libsvm-reader.js";
import type { FileBatch } from "../../../../src/formats/batches.js";
import type { Label } from "../../../../src/models/labels.js";
import type { BadRows } from "../rows/bad-rows.js";

/** Moves the examples that are kept to the front of the block's arrays. */
function keepOnly({ ids, values, offsets }: Block, kept: number[]): void {
  let end = 0;
  const ends = kept.map((index) => {
    ids.copyWithin(end, offsets[index], offsets[index + 1]);
    values.copyWithin(end, offsets[index], offsets[index + 1]);
    end += offsets[index + 1] - offsets[index];
    return end;
  });
  offsets.set(ends, 1);
}

/** Bad labels and bad lines are rejected in the order of the file. */
function batchOf(
  block: Block,
  firstLine: number,
  readLabel: (spelling: unknown) => Label,
  badRows: BadRows,
): FileBatch {
  const problems = block.problems.reverse();
  const rejectBefore = (line: number): void => {
    for (let next = problems.at(-1); next && next.line < line; next = problems.at(-1)) {
      badRows.reject(firstLine + next.line, problems.pop()?.error);
    }
  };
  const [labels, lines, kept]: [Label[], number[], number[]] = [[], [], []];
  for (let i = 0; i < block.labels.length; i++) {
    if (problems.length > 0) rejectBefore(block.lines[i]);
    try {
      labels.push(readLabel(Number.isNaN(block.labels[i]) ? undefined : block.labels[i]));
      lines.push(firstLine + block.lines[i]);
      kept.push(i);
    } catch (error) {
      badRows.reject(firstLine + block.lines[i], error);
    }
  }
  rejectBefore(Number.POSITIVE_INFINITY);
  if (kept.length < block.labels.length) keepOnly(block, kept);
  const offsets = block.offsets.subarray(0, kept.length + 1);
  return { ids: block.ids, values: block.values, offsets, labels, lines };
}

export async function* blockBatches(
  blocks: AsyncIterable<{ block: Block; firstLine: number }>,
  readLabel: (spelling: unknown) => Label,
  badRows: BadRows,
): AsyncGenerator<FileBatch> {
  for await (const { block, firstLine } of blocks) {
    const batch = batchOf(block, firstLine, readLabel, badRows);
    if (batch.labels.length > 0) yield batch;
  }
}
