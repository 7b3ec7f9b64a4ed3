/** Room that a learner may use during one call. It belongs to the caller, so no model holds any. */
export interface Scratch {
  words: Int32Array;
  doubles: Float64Array;
  /** How many cells of each are in use. */
  count: number;
}

export function emptyScratch(): Scratch {
  return { words: new Int32Array(0), doubles: new Float64Array(0), count: 0 };
}

/** Makes room for this many cells of each kind. What they held may be lost. */
export function reserve(scratch: Scratch, cells: number): void {
  if (scratch.words.length >= cells) return;
  const length = cells + (cells >> 2);
  scratch.words = new Int32Array(length);
  scratch.doubles = new Float64Array(length);
}
