import { fail, KilolearnError, show } from "../../errors.js";
import { Encoder } from "../../features/encode.js";
import type { Example } from "../../features/example.js";
import { FlatRecordEncoder } from "../../features/flat-records.js";
import { hashText, ROOT } from "../../features/ids.js";
import type { Input } from "../../features/input.js";
import { areFewEnoughForKnots } from "../../learners/ranker/features.js";
import type { Columns } from "../../learners/ranker/layout.js";
import { Slate } from "../../learners/ranker/slate.js";

/** An id, or any input that describes the item. The number 7 is the id "7". */
export type RankerItem = Input | number;

/** One item's features times the context's. */
const PAIRS_MAX = 1048576;
/** A reading that a long list has made larger than this is not kept. */
const KEPT_CELLS_MAX = 65536;

let idle: Reading | undefined;

function isId(item: unknown): item is string | number {
  return typeof item === "string" || Number.isFinite(item);
}

/** The id of the one feature that an item has if it is an id. */
export function featureOfId(id: string | number): number {
  return hashText(ROOT, String(id));
}

function failWithin(subject: string, error: unknown): never {
  if (!(error instanceof KilolearnError)) throw error;
  return fail(error.code, `in ${subject}, ${error.message}`);
}

/** All the scratch of one call on a ranker. It is taken and released as a `Workspace` is. */
export class Reading {
  readonly slate = new Slate();
  readonly contextEncoder = new Encoder();
  readonly itemEncoder = new Encoder();
  readonly #flatEncoder = new FlatRecordEncoder();
  /** Before scaling: the context, and the item if there is only one and it is no id. */
  context: Example | undefined;
  item: Example | undefined;

  /** Encodes the context once, and every item. */
  static of(context: Input, items: readonly RankerItem[], columns: Columns): Reading {
    if (!Array.isArray(items)) {
      fail("INVALID_EXAMPLE", `the items are ${show(items)}: give an array of ids or of inputs`);
    }
    const reading = idle ?? new Reading();
    idle = undefined;
    const count = items.length;
    reading.slate.clear(count);
    reading.#readContext(context, columns);
    for (let i = 0; i < count; i++) {
      try {
        reading.#readItem(items[i], columns, count === 1);
      } catch (error) {
        failWithin(count === 1 ? "the item" : `items[${i}]`, error);
      }
    }
    reading.slate.finish();
    return reading;
  }

  release(): void {
    const { items, itemCount } = this.slate;
    if (items.count + itemCount <= KEPT_CELLS_MAX) idle = this;
  }

  #readContext(context: Input, columns: Columns): void {
    try {
      this.context = this.contextEncoder.encode(context, undefined, true);
    } catch (error) {
      failWithin("the context", error);
    }
    this.slate.context.hasKnots = areFewEnoughForKnots(columns.context);
    this.slate.context.addExample(this.context, columns.context);
  }

  #readItem(item: RankerItem, columns: Columns, isAlone: boolean): void {
    const { slate } = this;
    const start = slate.items.count;
    const flat = isAlone ? undefined : this.#flatEncoder.encode(item);
    this.item = undefined;
    if (flat) slate.items.addExample(flat, columns.item, true);
    else if (isId(item)) slate.items.add(featureOfId(item), 1);
    else {
      this.item = this.itemEncoder.encode(item as Input, undefined, true);
      slate.items.addExample(this.item, columns.item);
    }
    if ((slate.items.count - start) * slate.context.count > PAIRS_MAX) {
      fail(
        "LIMIT_EXCEEDED",
        `the features make over ${PAIRS_MAX} pairs with the context's: give fewer`,
      );
    }
    slate.endItem();
  }
}
