import type { Example } from "../../src/features/example.js";
import { hashUnit, ROOT } from "../../src/features/ids.js";
import type { Method } from "../../src/learners/learner.js";
import { emptyScratch } from "../../src/memory/scratch.js";
import type { Store } from "../../src/memory/store.js";
import { mix } from "../../src/structures/hash.js";
import { refuse } from "./errors.js";

interface Sparse {
  sparseIds: ArrayLike<number>;
  sparseValues?: ArrayLike<number>;
}

/** Sparse ids, a list of tokens, or a dense vector, in which `null` is a gap. */
export type Input = Sparse | ArrayLike<string> | ArrayLike<number | null>;

/** The arrays are read, and checked, each time the example is used, so they can be refilled. */
export function sparse(ids: ArrayLike<number>, values?: ArrayLike<number>): Sparse {
  return { sparseIds: ids, sparseValues: values };
}

function requireExample(holds: unknown): asserts holds {
  if (!holds) refuse("INVALID_EXAMPLE");
}

/** `hashText`, for engines whose strings may hold whole code points in place of UTF-16 units. */
function tokenId(token: string): number {
  let state = ROOT;
  for (let i = 0; i < token.length; i++) {
    let unit = token.charCodeAt(i);
    if (unit >> 16) {
      state = hashUnit(state, 0xd7c0 + (unit >> 10));
      unit = 0xdc00 | (unit & 1023);
    }
    state = hashUnit(state, unit);
  }
  return mix(state) >>> 0;
}

// All models share these, which grow to the longest example so far.
let example: Example;
export const scratch = emptyScratch();

/** Does the work of the library's encoder, by insertion sort. Valid until the next call. */
export function encode(input: Input, { method }: Store): Example {
  requireExample(input);
  const list = ((input as Sparse).sparseIds || input) as ArrayLike<string & number>;
  const given = (input as Sparse).sparseValues;
  const length = list.length;
  requireExample(typeof list === "object" && length >= 0 && (!given || given.length === length));
  if (!example || example.ids.length < length) {
    example = { ids: new Uint32Array(length), values: new Float32Array(length), start: 0, end: 0 };
  }
  const { ids, values } = example;
  const isDense = list === input && typeof list[0] !== "string";
  let end = 0;
  for (let i = 0; i < length; i++) {
    let id: number = list[i];
    let value = given ? given[i] : 1;
    if (isDense) {
      if (id === null) continue;
      value = id;
      id = i;
    } else if (list === input) {
      requireExample(typeof id === "string");
      id = tokenId(list[i]);
    }
    requireExample(id === id >>> 0 && typeof value === "number");
    let at = end++;
    for (; at && ids[at - 1] > id; at--) {
      ids[at] = ids[at - 1];
      values[at] = values[at - 1];
    }
    ids[at] = id;
    values[at] = value;
  }
  const listsZeros = list === input && (method as Method).readsQuantities;
  let kept = 0;
  for (let i = 0; i < end; ) {
    let sum = 0;
    ids[kept] = ids[i];
    while (i < end && ids[i] === ids[kept]) sum += values[i++];
    values[kept] = sum;
    requireExample(values[kept] * 0 === 0);
    if (values[kept] || listsZeros) kept++;
  }
  example.end = kept;
  example.quantities = listsZeros ? { ids, end: isDense ? kept : 0 } : undefined;
  return example;
}
