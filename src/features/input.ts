import type { Sparse } from "./sparse.js";
import type { Text } from "./text.js";

/** A record. Its values are checked as it is read, because no stricter type takes an `interface`. */
// biome-ignore lint/suspicious/noExplicitAny: see above.
type FieldRecord = { readonly [field: string]: any };

export type FieldValue =
  | string
  | number
  | boolean
  | null
  | undefined
  | Text
  | Date
  | readonly string[]
  | readonly FieldRecord[]
  | ArrayLike<number | null>
  | FieldRecord;

/** Sparse ids, words, a list of tokens, a dense vector, or a record. */
export type Input =
  Sparse | Text | string | readonly string[] | ArrayLike<number | null> | FieldRecord;

/** Also one from another realm. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === "[object Object]";
}
