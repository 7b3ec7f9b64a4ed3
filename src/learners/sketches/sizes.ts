import { type Part, part } from "../../memory/layout.js";
import { type Option, type Settings, whole } from "../../memory/options.js";
import { bytesOf, largestThatFits } from "../../memory/sizing.js";
import { DEPTH_MAX } from "../../structures/count-sketch.js";
import { weightHeapParts } from "../../structures/weight-heap.js";

// The sizes of a heap and a sketch. One that is given is kept, and one left at 0 follows the budget.

const CELLS_MAX = 268435456;

export function sizeOption<Name extends string>(name: Name, initial = 0): Option<Name, number> {
  return whole(name, initial, 1, CELLS_MAX);
}

export function heapAndSketchOptions(depth: number) {
  return [
    sizeOption("features"),
    sizeOption("width"),
    whole("depth", depth, 1, DEPTH_MAX),
  ] as const;
}

export function heapParts(features: number, spareBytes = 0): Part[] {
  return weightHeapParts("heap", features, spareBytes);
}

/**
 * Parts for `features` entries, or for as many as fit. Entries widen beyond 65,535, so up to a
 * third of the bytes can be too few for one more: those go to the table's index.
 */
export function fillWithEntries(
  bytes: number,
  features: number,
  partsFor: (features: number, spareBytes?: number) => Part[],
): Part[] {
  if (features) return partsFor(features);
  const fitting = largestThatFits(bytes, 1, partsFor);
  return partsFor(fitting, Math.max(0, bytes - bytesOf(partsFor(fitting))));
}

/** A heap of `heapBytes`, or of all that a sketch of given sizes leaves, and a sketch of the rest. */
export function heapAndSketchParts(
  bytes: number,
  heapBytes: number,
  settings: Settings,
  depthFor: (cells: number) => number,
  partsFor: (features: number) => Part[] = heapParts,
): Part[] {
  const givenBytes = 4 * settings.width * settings.depth;
  const heap = partsFor(
    settings.features || largestThatFits(givenBytes ? bytes - givenBytes : heapBytes, 1, partsFor),
  );
  const cells = Math.max(0, bytes - bytesOf(heap)) >> 2;
  const depth = depthFor(cells);
  const width = settings.width || Math.max(1, Math.floor(cells / depth));
  return heap.concat(part("sketch", Float32Array, depth * width));
}
