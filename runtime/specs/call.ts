// Where things lie in the shared memory during a call of a learner's kernel. Addresses are in bytes.

/**
 * Below this lie the kernels' static data. All kernels share those bytes, so each writes its own
 * anew at every call.
 */
export const STATIC_END = 1024;

/** The 32-bit words that describe the call, from `STATIC_END` on. Those from `ids` on are addresses. */
export const CALL = {
  task: 0,
  outputs: 1,
  seed: 2,
  classes: 3,
  isLearning: 4,
  examples: 5,
  quantityCount: 6,
  ids: 7,
  values: 8,
  offsets: 9,
  targets: 10,
  weights: 11,
  scores: 12,
  workArea: 13,
  /** 0 for examples that have none: see `Example`. */
  quantities: 14,
};
const CALL_WORDS_MAX = 16;
const PARTS_MAX = 24;
const SETTINGS_MAX = 32;

/** Two words for each of the spec's parts: its address and its length. */
export const PARTS_AT = STATIC_END + 4 * CALL_WORDS_MAX;
/** A double for each of the spec's settings. */
export const SETTINGS_AT = PARTS_AT + 8 * PARTS_MAX;
/** The copy of the model. The examples follow it, and then the work area. */
export const MODEL_AT = SETTINGS_AT + 8 * SETTINGS_MAX;
/** No kernel takes a larger model: the shared memory stays small, and `reduce` exact. */
export const MODEL_BYTES_MAX = 4 * 1024 * 1024;
