// Reads a block of lines to a record for each, and to sorted features. The readers of src/formats
// define the result, and get each line that is declined here. No line depends on another, so any
// thread can read any block. It has a memory of its own, laid out by runtime/line-kernel.ts.

import { DECLINED, RECORD, RECORD_WORDS, SETUP, SYNTAXES } from "../specs/lines";
import { byteAt, LINE_FEED, RETURN } from "./lib/ascii";
import { writeTables } from "./lib/digits";
import { readFastText } from "./lines/fasttext";
import { endFeaturesAt, featuresEnd, startBlock } from "./lines/features";
import { readLibsvm } from "./lines/libsvm";
import { clearSpans, labelEnd, labelStart, setting, weightEnd, weightStart } from "./lines/line";
import { readTableRow } from "./lines/table";
import { hashBytes } from "./lines/tokens";
import { readVw } from "./lines/vw";

export { writeTables };

/** Of the line that `findLineFeed` last went through. */
let isAscii = false;

function findLineFeed(from: usize): usize {
  const lineFeeds = i8x16.splat(i8(LINE_FEED));
  let passed = i8x16.splat(0);
  let at = from;
  for (; !v128.any_true(i8x16.eq(v128.load(at), lineFeeds)); at += 16) {
    passed = v128.or(passed, v128.load(at));
  }
  const found = i8x16.bitmask(i8x16.eq(v128.load(at), lineFeeds));
  isAscii = (i8x16.bitmask(passed) | (i8x16.bitmask(v128.load(at)) & (found ^ (found - 1)))) === 0;
  return at + ctz(found);
}

function readLine(start: usize, end: usize): bool {
  const syntax = setting(SETUP.syntax);
  if (syntax === SYNTAXES.libsvm) return readLibsvm(start, end);
  if (syntax === SYNTAXES.vw) return readVw(start, end);
  return syntax === SYNTAXES.table ? readTableRow(start, end) : readFastText(start, end);
}

/** The text ends with a line feed. Returns how many lines it has. */
export function read(text: usize, textEnd: usize, records: usize, ids: usize, values: usize): i32 {
  let count = 0;
  startBlock(ids, values);
  for (let start = text, record = records; start < textEnd; record += 4 * RECORD_WORDS, count++) {
    const lineFeed = findLineFeed(start);
    let end = lineFeed;
    while (end > start && byteAt(end - 1) === RETURN) end--;
    const first = featuresEnd;
    clearSpans(start);
    const isRead = isAscii && readLine(start, end);
    if (!isRead) endFeaturesAt(first);
    store<u32>(record, start - text, 4 * RECORD.start);
    store<u32>(record, end - text, 4 * RECORD.end);
    store<u32>(record, (featuresEnd - ids) >> 2, 4 * RECORD.featuresEnd);
    store<i32>(record, isRead ? i32(labelStart - text) : DECLINED, 4 * RECORD.labelStart);
    store<u32>(record, labelEnd - text, 4 * RECORD.labelEnd);
    store<i32>(record, hashBytes(0, labelStart, labelEnd), 4 * RECORD.labelHash);
    store<u32>(record, weightStart - text, 4 * RECORD.weightStart);
    store<u32>(record, weightEnd - text, 4 * RECORD.weightEnd);
    start = lineFeed + 1;
  }
  return count;
}
