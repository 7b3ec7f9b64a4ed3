// Mirrors `readColumns` and `eachPackedWeight` of src/learners/packed, for C.

import { LEVEL_BITS, TABLE_STEPS_PER_UNIT } from "../../../src/learners/packed/layout";
import { RECORD_BYTES } from "../../../src/structures/columns";
import { outputs, quantities, seed } from "../lib/call";
import { isQuantity, isScaled, scaleValue } from "../lib/columns";
import { salt, unmix } from "../lib/hash";
import { FEATURE_BYTES, rankFeature, valueAt, writeFeature } from "../lib/listing";
import { columnCounts, tableCells, tableEntries, tableKeys, tail } from "./model";

export function readPackedColumns(into: usize): i32 {
  const end = tail() + RECORD_BYTES * load<u16>(columnCounts());
  let count = 0;
  for (let record = tail(); record < end; record += RECORD_BYTES) {
    if (!isScaled(record)) continue;
    if (into !== 0) {
      const listed = valueAt(load<u32>(record));
      const isGap = listed === 0 && quantities() !== 0 && isQuantity(record);
      const value = isGap ? 0 : scaleValue(record, listed !== 0 ? load<f32>(listed) : 0);
      writeFeature(into + FEATURE_BYTES * count, load<u32>(record), value);
    }
    count++;
  }
  return count;
}

export function rankPackedWeights(output: u32): void {
  const entries = tableEntries() / outputs();
  for (let entry = output * entries; entry < (output + 1) * entries; entry++) {
    const id = unmix(load<u32>(tableKeys() + 4 * entry)) ^ salt(seed(), 0);
    const steps = i32(load<i16>(tableCells() + 2 * entry)) >> LEVEL_BITS;
    rankFeature(id, f64(steps) / TABLE_STEPS_PER_UNIT);
  }
}
