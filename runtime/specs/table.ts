// The memory of the CSV kernel, above the tables of kernels/lib/digits.ts. Addresses are in bytes.

/** The start and end of the label's cell, then of the weight's. */
export const RANGES = 8192;
/** The cells that mean a missing value, each as a word, up to a word of 0. */
export const MISSING_CELLS = RANGES + 16;
export const SORTED_IDS = 12288;
export const SORTED_SUMS = 16384;
export const TEXT = 32768;
export const TEXT_BYTES = 128 * 1024;
/** The kernel reads and writes whole vectors beyond the ends of the text and the ids. */
const SLACK_BYTES = 64;
export const IDS = TEXT + TEXT_BYTES + SLACK_BYTES;
export const VALUES = IDS + 4 * TEXT_BYTES + SLACK_BYTES;
/** Three words a column: its role, its hash, and its header's length * 256 + first byte. */
export const COLUMNS = VALUES + 4 * TEXT_BYTES;
export const COLUMN_BYTES = 3 * 4;

/** More features than this are left unsorted. */
export const SORTED_MAX = 192;
/** The kernel relies on this order from "label" on. */
export const ROLES = ["number", "category", "text", "label", "weight", "empty", "ignore"];
