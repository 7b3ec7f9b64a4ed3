// The memory of the LIBSVM kernel, above the tables of kernels/lib/digits.ts.

/** The address of the words that the kernel and its reader share, and their positions from there. */
export const CONTROL_AT = 8192;
export const CONTROL = { at: 0, line: 1, count: 2, pendingEnd: 3 };
export const PATTERN_INDEX_AT = 16384;
/** Above the patterns. */
export const TEXT_AT = 256 * 1024;

// What the kernel returns.
export const DONE = 0;
/** The line at `at` is left unread. */
export const UNREAD = 1;
/** Its features are read, up to `pendingEnd`, but they are out of order or its label is unread. */
export const UNFINISHED = 2;
