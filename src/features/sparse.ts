import { fail, show } from "../errors.js";
import { requireFeatureCount } from "./example.js";

/** An example as 32-bit ids and their values. Made by `sparse()`. */
export class Sparse {
  readonly ids: Uint32Array;
  readonly values: Float32Array;

  constructor(ids: Uint32Array, values: Float32Array) {
    this.ids = ids;
    this.values = values;
  }

  /** Another copy of the library then refuses it, and does not take it for a record. */
  get [Symbol.toStringTag](): string {
    return "Sparse";
  }
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

/** The same array if it is a `Uint32Array`, otherwise a checked copy. */
export function asWords(list: ArrayLike<number>, what: string): Uint32Array {
  if (list instanceof Uint32Array) return list;
  if (!isList(list)) fail("INVALID_EXAMPLE", `${what} is ${show(list)}: give an array of numbers`);
  const words = new Uint32Array(list.length);
  for (let i = 0; i < list.length; i++) {
    if (typeof list[i] !== "number" || list[i] >>> 0 !== list[i]) {
      fail(
        "INVALID_EXAMPLE",
        `${what}[${i}] is ${show(list[i])}: give a whole number from 0 to 4294967295`,
      );
    }
    words[i] = list[i];
  }
  return words;
}

/** The same array if it is a `Float32Array`, otherwise a checked copy. All ones if left out. */
export function asValues(list: ArrayLike<number> | undefined, length: number): Float32Array {
  if (list === undefined) return new Float32Array(length).fill(1);
  if (!isList(list) || list.length !== length) {
    fail("INVALID_EXAMPLE", `there are ${length} ids: give an array of as many values`);
  }
  if (list instanceof Float32Array) return list;
  const values = new Float32Array(length);
  for (let i = 0; i < length; i++) {
    values[i] = typeof list[i] === "number" ? list[i] : Number.NaN;
    if (!Number.isFinite(values[i])) {
      fail(
        "INVALID_EXAMPLE",
        `values[${i}] is ${show(list[i])}: give a finite number within ±3.4e38`,
      );
    }
  }
  return values;
}

/**
 * An example from feature ids and their values (1 each if left out). Ids may come in any order
 * and repeat. A `Uint32Array` and a `Float32Array` are used as they are, so they can be refilled.
 */
export function sparse(ids: ArrayLike<number>, values?: ArrayLike<number>): Sparse {
  if (isList(ids)) requireFeatureCount(ids.length);
  const words = asWords(ids, "ids");
  return new Sparse(words, asValues(values, words.length));
}
