export const PARTS = [
  "updates",
  "shares",
  "weights",
  "evidence",
  "ranks",
  "selectedSize",
  "selectedIds",
  "selectedIndex",
  "selectedOrder",
  "sketch",
  "exact",
];
export const SETTINGS = ["dimension", "aggressiveness", "variant", "intercept"];
/** A slot, and an item in each of two lists. */
export const WORK_BYTES_PER_NON_ZERO = 4 + 2 * 8;
