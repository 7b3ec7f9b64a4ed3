import { fail, show } from "../../errors.js";
import { heapAndSketchParts, heapParts, sizeOption } from "../../learners/sketches/sizes.js";
import { type CommonOptions, draft } from "../../memory/blueprint.js";
import { type Declaration, OTHER, type Part, part } from "../../memory/layout.js";
import { type OptionsOf, real, type Settings } from "../../memory/options.js";
import { bytesOf } from "../../memory/sizing.js";
import { allocate, type Store } from "../../memory/store.js";

export const FINDER_OPTIONS = [
  // The learning rate of the sketch.
  real("rate", 0.5, 1e-6, 10),
  // How many items the heap holds.
  sizeOption("features"),
  // Cells in a row of the sketch.
  sizeOption("width"),
  // The share of the budget that keeps names.
  real("nameShare", 0.35, 0, 0.8),
] as const;

/** What all three analyses take. */
export interface FinderOptions
  extends CommonOptions,
    OptionsOf<{ options: typeof FINDER_OPTIONS }> {}

const NAME_BYTES_MIN = 64;

/** The heap's parts, and those that `LearnedRatios` keeps beside it. Adds up to a multiple of 4 bytes. */
function visitedHeapParts(features: number): Part[] {
  return [
    ...heapParts(features),
    part("visits", Uint16Array, features + (features & 1)),
    part("applicants", Uint16Array, 2 * features),
  ];
}

/** An analysis's `own` parts and the names, with the rest halved between a heap and `depth` rows. */
export function finderParts(
  bytes: number,
  settings: Settings,
  own: Part[],
  depth = 1,
  heapPartsFor = visitedHeapParts,
): Part[] {
  const share = (bytes * settings.nameShare) & ~3;
  const nameBytes = share < NAME_BYTES_MIN ? 0 : share;
  const rest = Math.max(0, bytes - nameBytes - bytesOf(own));
  return [
    ...own,
    ...heapAndSketchParts(rest, rest >> 1, { ...settings, depth }, () => depth, heapPartsFor),
    part("itemNames", Uint8Array, nameBytes),
  ];
}

export function allocateFinder(method: Declaration, options: FinderOptions): Store {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    fail(
      "INVALID_OPTION",
      `the options are ${show(options)}: give an object, such as { budget: "32KiB" }`,
    );
  }
  return allocate(draft(method, OTHER, options));
}

/** 2^53, where adding one changes nothing, so no count passes it. */
const COUNT_MAX = 9007199254740992;

/** Whether every cell is a count that learning can reach. */
export function areCounts(cells: ArrayLike<number>): boolean {
  return Array.from(cells).every((count) => count >= 0 && count <= COUNT_MAX);
}
