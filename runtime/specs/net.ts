export const PARTS = ["state", "traces", "shape", "trials", "arena"];
export const SETTINGS = [];
/** A token's hash and value. */
export const WORK_BYTES_PER_NON_ZERO = 4 + 4;
/** An output's doubles, and its linear unit's sum and delta. */
export const WORK_BYTES_PER_OUTPUT = 6 * 8 + 4 + 2;
