import type { Batch } from "../../../models/batch.js";
import type { Label } from "../../../models/labels.js";

/** A batch as the file readers give it. */
export interface TypedBatch extends Batch<Label> {
  ids: Uint32Array;
  values: Float32Array;
  quantities?: Uint32Array;
}

/** One example of a batch, with its place in time. */
export interface PlacedExample {
  ids: Uint32Array;
  values: Float32Array;
  quantities: Uint32Array | undefined;
  label: Label;
  weight: number;
  position: number;
}

/** About what an engine takes for an object with two typed arrays. */
const OVERHEAD_BYTES = 512;

/** It shares the batch's arrays, so it is valid as long as they are. */
export function exampleAt(batch: TypedBatch, index: number, position: number): PlacedExample {
  const [start, end] = [batch.offsets[index], batch.offsets[index + 1]];
  return {
    ids: batch.ids.subarray(start, end),
    values: batch.values.subarray(start, end),
    quantities: batch.quantities,
    label: batch.labels[index],
    weight: batch.weights?.[index] ?? 1,
    position,
  };
}

export function copyOf(example: PlacedExample): PlacedExample {
  return { ...example, ids: example.ids.slice(), values: example.values.slice() };
}

export function bytesOf({ ids, values }: PlacedExample): number {
  return OVERHEAD_BYTES + ids.byteLength + values.byteLength;
}

function quantitiesOf(examples: PlacedExample[]): Uint32Array {
  const lists = new Set(examples.map(({ quantities }) => quantities));
  return Uint32Array.from(new Set([...lists].flatMap((list) => [...(list ?? [])]))).sort();
}

export function batchOf(examples: PlacedExample[]): TypedBatch {
  const offsets = new Uint32Array(examples.length + 1);
  for (const [i, { ids }] of examples.entries()) offsets[i + 1] = offsets[i] + ids.length;
  const ids = new Uint32Array(offsets[examples.length]);
  const values = new Float32Array(ids.length);
  for (const [i, example] of examples.entries()) {
    ids.set(example.ids, offsets[i]);
    values.set(example.values, offsets[i]);
  }
  return {
    ids,
    values,
    offsets,
    quantities: quantitiesOf(examples),
    labels: examples.map(({ label }) => label),
    weights: examples.map(({ weight }) => weight),
  };
}
