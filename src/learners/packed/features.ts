import type { Example } from "../../features/example.js";
import { reserve, type Scratch } from "../../memory/scratch.js";
import { isDense, isScaled, RECORD_WORDS, scaleValue } from "../../structures/columns.js";
import { squash } from "../../structures/math.js";
import type { Packed } from "./layout.js";
import { keyOf } from "./weights.js";

/**
 * Writes the keys and the scaled values of an example, with the dense columns that it lacks, for
 * every output to read. Returns the sum of the values' squares.
 */
export function prepareFeatures(model: Packed, example: Example, features: Scratch): number {
  const { ids, values, end } = example;
  const columns = model.columns;
  const recordsEnd = RECORD_WORDS * columns.sizes[0];
  reserve(features, end - example.start + columns.sizes[0]);
  const { words: keys, doubles: scaledValues } = features;
  let count = 0;
  let squares = 0;
  for (let i = example.start, record = 0; ; record += RECORD_WORDS) {
    const isLast = record === recordsEnd;
    for (; i < end && (isLast || ids[i] < columns.words[record]); i++) {
      const value = squash(values[i]);
      squares += value * value;
      keys[count] = keyOf(model, ids[i] | 0);
      scaledValues[count++] = value;
    }
    if (isLast) break;
    const given = i < end && ids[i] === columns.words[record] ? values[i++] : 0;
    const scaled = isScaled(columns, record);
    const value = scaled ? scaleValue(columns, record, given) : squash(given);
    // A column counts as its typical square, so that scaling to unit length keeps its size.
    if (!scaled) squares += value * value;
    else if (given !== 0 || isDense(columns, record)) squares += 1;
    if (value === 0) continue;
    keys[count] = keyOf(model, columns.words[record] | 0);
    scaledValues[count++] = value;
  }
  features.count = count;
  return squares;
}
