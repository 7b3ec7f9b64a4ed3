export const PARTS = ["state", "intercepts", "tableKeys", "tableWeights", "columnCounts", "tail"];
export const SETTINGS = ["rate", "halfLife", "loss", "baseChecksum"];
/** A key and a scaled value. */
export const WORK_BYTES_PER_NON_ZERO = 4 + 8;
/** A class's share of the softmax. */
export const WORK_BYTES_PER_OUTPUT = 8;
