import { FEATURES_MAX } from "../../src/features/example.js";

// What the kernel that reads lines of text and its callers agree on. Addresses are in bytes, and
// lie above the tables of kernels/lib/digits.ts.

/** The cells that mean a missing value, each as a word, up to a word of 0. */
export const MISSING_CELLS_AT = 8192;
export const PATTERN_INDEX_AT = 16384;
/** Above the patterns: two lists of an id and a value for each feature, then the buckets' ends. */
export const SORT_AT = 256 * 1024;
export const SORT_LIST_BYTES = 8 * FEATURES_MAX;
export const BUCKET_BITS_MAX = 16;
export const SETUP_AT = SORT_AT + 2 * SORT_LIST_BYTES + (4 << BUCKET_BITS_MAX);

export const SYNTAXES = ["libsvm", "vw", "table", "fasttext"] as const;

/** The first words of a setup. A table's columns follow them. */
export const SETUP = { syntax: 0, readsFeatures: 1, delimiter: 2, mark: 3, columns: 4 };
export const SETUP_WORDS = 5;
export const NO_MARK = -1;

/** `outline` is the header's length * 256 + its first byte. `dateIds` is a position in the setup. */
export const COLUMN = { role: 0, hash: 1, outline: 2, dateIds: 3 };
export const COLUMN_WORDS = 4;
/** An "empty" column must stay so. */
export const ROLES = [
  "number",
  "category",
  "text",
  "date",
  "dmy",
  "mdy",
  "empty",
  "label",
  "weight",
  "ignore",
] as const;
/** Where the ids of a date column's hours, weekdays from Thursday and months start among its ids. */
export const DATE_IDS = { hour: 0, weekday: 24, month: 31 };

/**
 * The words that the kernel writes for each line. Starts and ends count from the start of the text,
 * and the line's own end is before its carriage returns. Its features start where the last line's end.
 */
export const RECORD = {
  start: 0,
  end: 1,
  featuresEnd: 2,
  labelStart: 3,
  labelEnd: 4,
  labelHash: 5,
  weightStart: 6,
  weightEnd: 7,
};
export const RECORD_WORDS = 8;
/** In place of `labelStart`: the line is left to the format's reader. */
export const DECLINED = -1;
