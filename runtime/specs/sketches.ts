export const PARTS = [
  "scale",
  "bias",
  "heapWeights",
  "heapSize",
  "heapIds",
  "heapIndex",
  "heapOrder",
  "sketch",
];
export const SETTINGS = ["rate", "l2", "loss", "width", "depth"];
/** For awm: a chain, a place and a slot. */
export const WORK_BYTES_PER_NON_ZERO = 3 * 4;
