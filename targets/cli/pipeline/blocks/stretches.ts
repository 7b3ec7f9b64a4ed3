import type { Block, LineKernel } from "../../../../runtime/line-kernel.js";
import { DECLINED, RECORD, RECORD_WORDS } from "../../../../runtime/specs/lines.js";
import type { CellReader, FileRow, LineSplitter } from "../../../../src/formats/rows.js";
import { failAt } from "../../system/failures.js";
import type { KernelRows, Stretch, Stretches } from "../rows/stretch.js";
import { bufferOf } from "../text/buffers.js";
import { CHUNK_BYTES } from "../text/bytes.js";
import { decodeLines } from "../text/code-pages.js";
import type { InputFile } from "../text/input-file.js";
import { FoundCells } from "./cells.js";

/** How a format goes through the kernel, to the examples that its reader gives its rows. */
export interface KernelPlan {
  setup: Int32Array;
  cells: CellReader;
  /** Makes rows of the lines that the kernel declines. */
  splitter(): LineSplitter;
  skipLines: number;
}

/** A block's lines, by their indices. */
class Lines {
  readonly count: number;
  private readonly block: Block;
  private readonly text: Buffer;
  private readonly cells: FoundCells;
  private readonly lineOf: KernelRows["lineOf"];

  constructor(block: Block, cells: FoundCells, lineOf: KernelRows["lineOf"]) {
    this.count = block.records.length / RECORD_WORDS;
    this.block = block;
    this.text = bufferOf(block.text);
    this.cells = cells;
    this.lineOf = lineOf;
  }

  isDeclined(index: number): boolean {
    return this.block.records[index * RECORD_WORDS + RECORD.labelStart] === DECLINED;
  }

  /** The first line after this one that is declined if this is not, or the other way round. */
  endOfRun(first: number): number {
    const isDeclined = this.isDeclined(first);
    let end = first + 1;
    while (end < this.count && this.isDeclined(end) === isDeclined) end++;
    return end;
  }

  bytes(first: number, end: number): Buffer {
    return this.text.subarray(this.startOf(first), this.startOf(end));
  }

  rows(first: number, end: number): KernelRows {
    const { block, text, cells, lineOf } = this;
    const labelOf = (index: number): unknown => cells.labelOf(text, block.records, index);
    const weightOf = (index: number): number => cells.weightOf(text, block.records, index);
    return { block, first, end, lineOf, labelOf, weightOf };
  }

  private startOf(index: number): number {
    return this.block.records[index * RECORD_WORDS + RECORD.start] ?? this.text.length;
  }
}

/** What the kernel made of a line inside a quoted cell means nothing, so the splitter gets it too. */
function splitLines(lines: Lines, first: number, splitter: LineSplitter): Stretch[] {
  const stretches: Stretch[] = [];
  for (let start = first, end = first; start < lines.count; start = end) {
    const isDeclined = lines.isDeclined(start);
    end = isDeclined || !splitter.isInRow ? lines.endOfRun(start) : start + 1;
    if (isDeclined || splitter.isInRow) {
      stretches.push(splitter.split(decodeLines(lines.bytes(start, end))));
    } else {
      stretches.push(lines.rows(start, end));
      splitter.lines += end - start;
    }
  }
  return stretches;
}

/** The rows of a file in its own order, as `readRows` gives them. */
export async function* stretchesOfBlocks(
  file: InputFile,
  blocks: AsyncIterable<Block>,
  plan: KernelPlan,
): Stretches {
  const [splitter, cells] = [plan.splitter(), new FoundCells(plan.cells)];
  try {
    for await (const block of blocks) {
      const firstLine = splitter.lines + 1;
      const lines = new Lines(block, cells, (index) => firstLine + index);
      const skipped = Math.min(Math.max(0, plan.skipLines - splitter.lines), lines.count);
      splitter.lines += skipped;
      // Only a declined line can be anything but ASCII.
      const isAllRead = !lines.isDeclined(0) && lines.endOfRun(0) >= lines.count;
      if (!isAllRead) file.checkEncoding(lines.bytes(skipped, lines.count));
      yield splitLines(lines, skipped, splitter);
    }
    yield [splitter.finish()];
  } catch (error) {
    failAt(`${file.name}:${splitter.lines + 1}`, error);
  }
}

/** A row of several lines stands in the block as a blank one, which the kernel declines. */
function readAgain(rows: FileRow[], kernel: LineKernel, cells: FoundCells): Stretch[] {
  const texts = rows.map(({ text }) => (text.includes("\n") ? "" : text));
  const block = kernel.readCopy(Buffer.from(`${texts.join("\n")}\n`));
  const lines = new Lines(block, cells, (index) => rows[index].line);
  const stretches: Stretch[] = [];
  for (let start = 0, end = 0; start < lines.count; start = end) {
    end = lines.endOfRun(start);
    stretches.push(lines.isDeclined(start) ? rows.slice(start, end) : lines.rows(start, end));
  }
  return stretches;
}

/** For rows that have been shuffled, and so are text already. */
export async function* stretchesOfRows(
  rows: AsyncIterable<FileRow[]>,
  kernel: LineKernel,
  reader: CellReader,
): Stretches {
  const cells = new FoundCells(reader);
  for await (const some of rows) {
    for (let start = 0, end = 0; start < some.length; start = end) {
      for (let size = 0; end < some.length && size < CHUNK_BYTES; ) size += some[end++].text.length;
      yield readAgain(some.slice(start, end), kernel, cells);
    }
  }
}
