import { fail } from "../errors.js";

/** The most features that one example may have. */
export const FEATURES_MAX = 131072;

export function requireFeatureCount(count: number): void {
  if (count > FEATURES_MAX) {
    fail("LIMIT_EXCEEDED", `an example has more than ${FEATURES_MAX} features: give fewer`);
  }
}

/** The first `end` ids of an array, ascending. */
export interface IdList {
  ids: Uint32Array;
  end: number;
}

/**
 * What a learner is given: the positions `start` up to `end` of two arrays. Ids ascend and do not
 * repeat; values are finite. A learner never writes to it or keeps it.
 */
export interface Example {
  ids: Uint32Array;
  values: Float32Array;
  start: number;
  end: number;
  /**
   * The ids that are numeric fields, for a method that `readsQuantities`. With it, a zero is listed
   * and a quantity that is absent is missing. Without it, what is absent is zero and no value is.
   */
  quantities?: IdList;
}

/** Whether a run of ids and values already has the form that `Example` promises. */
export function isCanonical(
  ids: Uint32Array,
  values: Float32Array,
  start: number,
  end: number,
  keepsZeros = false,
): boolean {
  if (end - start > FEATURES_MAX) return false;
  for (let i = start; i < end; i++) {
    const value = values[i];
    if (value !== 1 && ((value === 0 && !keepsZeros) || value - value !== 0)) return false;
    if (i > start && ids[i] <= ids[i - 1]) return false;
  }
  return true;
}
