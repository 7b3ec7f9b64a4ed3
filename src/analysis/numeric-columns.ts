import type { UnlabelledBatch } from "../models/batch.js";

const SAMPLED_EXAMPLES = 256;
/** Sparse examples are a table when the average one has this share of the ids that any has. */
const DENSITY_MIN = 1 / 5;

/** Whether a batch has numeric fields, or is a table of numbers in sparse form. It may be unchecked. */
export function hasNumericColumns({ ids, values, offsets, quantities }: UnlabelledBatch): boolean {
  if (quantities) return quantities.length > 0;
  if (!ids || !values || !offsets) return false;
  const count = Math.min(offsets.length - 1, SAMPLED_EXAMPLES);
  const sample = (cells: ArrayLike<number>): number[] =>
    Array.prototype.slice.call(cells, offsets[0], offsets[count]);
  const sampledIds = sample(ids);
  const isDense = sampledIds.length / count >= DENSITY_MIN * new Set(sampledIds).size;
  return isDense && sample(values).some((value) => value !== 1);
}
