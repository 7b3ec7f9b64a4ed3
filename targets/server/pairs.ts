import { fail } from "../../src/errors.js";
import { Encoder } from "../../src/features/encode.js";
import type { Input } from "../../src/features/input.js";
import { attempt } from "../../src/formats/rows.js";
import { featureOfId, type RankerItem } from "../../src/models/ranker/reading.js";
import { ITEMS_MAX } from "./limits.js";

/**
 * Bounds a ranker's work for one request. That is the context's features times the items' distinct
 * ones, so a body of modest size could otherwise hold a server for half a minute.
 */
export class PairLimit {
  readonly #encoder = new Encoder();
  readonly #most: number;
  #pairs = 0;

  constructor(most: number) {
    this.#most = most;
  }

  count(context: Input, items: readonly RankerItem[]): void {
    if (!Array.isArray(items)) return;
    if (items.length > ITEMS_MAX) {
      fail("LIMIT_EXCEEDED", `there are ${items.length} items: the most is ${ITEMS_MAX}`);
    }
    const distinct = new Set<number>();
    for (const item of items) {
      if (typeof item !== "object") distinct.add(featureOfId(item));
      else for (const id of this.#idsOf(item)) distinct.add(id);
    }
    this.#pairs += this.#idsOf(context).length * distinct.size;
    if (this.#pairs <= this.#most) return;
    fail(
      "LIMIT_EXCEEDED",
      `the features of contexts and items make over ${this.#most} pairs in this request: send fewer`,
    );
  }

  /** None for what cannot be read: the ranker refuses that, and says where it is. */
  #idsOf(input: Input): Uint32Array {
    const example = attempt(() => this.#encoder.encode(input, undefined, true));
    return example ? example.ids.subarray(example.start, example.end) : new Uint32Array(0);
  }
}
