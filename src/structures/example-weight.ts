// Only the ratios of examples' weights matter, so each is taken relative to a typical one: their
// mean, weighted by themselves. Rare heavy examples then count about 1, and never swamp a step.

/** A weight competes with about this many typical ones. */
export const WEIGHT_EXAMPLES = 256;
/** The typical weight gives way at least this fast, so that one huge weight does not stop learning. */
export const WEIGHT_MEMORY = 16384;
/** Early on it gives way as this power of the count of examples. */
export const WEIGHT_HASTE = 4;

/** Takes a weight into the typical one, which is a cell of `state`, and returns their ratio. */
export function relativeWeight(
  state: Float32Array,
  cell: number,
  weight: number,
  examples: number,
): number {
  const typical = state[cell];
  if (weight === typical) return 1;
  const share = Math.max(
    weight / (weight + Math.min(examples, WEIGHT_EXAMPLES) * typical),
    Math.max(WEIGHT_HASTE / (examples + WEIGHT_HASTE), 1 / WEIGHT_MEMORY),
  );
  state[cell] = (1 - share) * typical + share * weight;
  return weight / state[cell];
}
