import { type FileRow, LINE_FEED, LineSplitter } from "../../../../src/formats/rows.js";
import { failAt } from "../../system/failures.js";
import { decodeLines } from "../text/code-pages.js";
import type { Access, InputFile } from "../text/input-file.js";

const SAMPLE_ROWS = 10_000;
const SAMPLE_CHARACTERS = 2 * 1024 * 1024;

/** The rows of a file that are not blank, decoded, some at a time. */
export async function* readRows(
  file: InputFile,
  access: Access,
  splitter = new LineSplitter(),
  skipLines = file.options.skipLines ?? 0,
): AsyncGenerator<FileRow[]> {
  try {
    for await (const chunk of file.chunks(access)) {
      let start = 0;
      for (; splitter.lines < skipLines && start < chunk.length; splitter.lines++) {
        start = chunk.indexOf(LINE_FEED, start) + 1;
      }
      file.checkEncoding(chunk.subarray(start));
      yield splitter.split(decodeLines(chunk.subarray(start)));
    }
    yield splitter.finish();
  } catch (error) {
    failAt(`${file.name}:${splitter.lines + 1}`, error);
  }
}

/** The first rows. Where they end does not depend on how the bytes arrived. */
export async function sampleOf(
  rows: AsyncIterable<FileRow[]>,
  rowsMax = SAMPLE_ROWS,
): Promise<FileRow[]> {
  const sample: FileRow[] = [];
  let characters = 0;
  for await (const some of rows) {
    for (const row of some) {
      characters += row.text.length;
      if (sample.push(row) === rowsMax || characters > SAMPLE_CHARACTERS) return sample;
    }
  }
  return sample;
}
