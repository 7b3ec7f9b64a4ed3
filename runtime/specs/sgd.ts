export const PARTS = ["state", "records", "steps", "touched", "poolSize", "poolIds", "poolIndex"];
export const SETTINGS = ["rate", "loss", "batchSize", "variant"];
/** A slot, an item of a list, and three doubles of what was observed. */
export const WORK_BYTES_PER_NON_ZERO = 4 + 8 + 3 * 8;
