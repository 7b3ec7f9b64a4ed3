// Mirrors src/formats/fasttext.ts.

import { ROOT } from "../../../src/features/ids";
import { byteAt, isSpace, UNDERSCORE } from "../lib/ascii";
import { featuresEnd, finish } from "./features";
import { labelEnd, labelStart, markLabel, readsFeatures } from "./line";
import { addWords, endOfToken, find } from "./tokens";

/** "__la" and "bel_" as one number. One more underscore ends the prefix. */
const PREFIX_START: u64 = u64(0x616c5f5f) | (u64(0x5f6c6562) << 32);
const PREFIX_BYTES: usize = 9;

/** Where the next token that starts with the prefix does, or `end`. */
function findLabel(lineStart: usize, from: usize, end: usize): usize {
  let at = find(UNDERSCORE, from, end);
  for (; at < end; at = find(UNDERSCORE, at + 1, end)) {
    const isPrefix = load<u64>(at) === PREFIX_START && byteAt(at + PREFIX_BYTES - 1) === UNDERSCORE;
    if (isPrefix && (at === lineStart || isSpace(byteAt(at - 1)))) break;
  }
  return at;
}

export function readFastText(start: usize, end: usize): bool {
  const first = featuresEnd;
  for (let at = start; at < end; ) {
    const label = findLabel(start, at, end);
    if (readsFeatures()) addWords(ROOT, at, label);
    at = endOfToken(label, end);
    if (label < end && labelStart === labelEnd) markLabel(label + PREFIX_BYTES, at);
  }
  // A line with neither may be blank.
  return (labelStart < labelEnd || first < featuresEnd) && finish(first, false);
}
