import { imul } from "../../imul.js";
import { GOLDEN, mix } from "../../structures/hash.js";
import { Features } from "./features.js";

/** Keeps a context's feature apart from an item's of the same id. */
const CONTEXT_SALT = 0x5bd1e995;

function atLeast<Cells extends Int32Array | Float64Array>(cells: Cells, length: number): Cells {
  if (cells.length >= length) return cells;
  return new (cells.constructor as new (length: number) => Cells)(2 * length);
}

/** One call's context and items, and what is worked out from them. Reusable. */
export class Slate {
  readonly context = new Features();
  /** Item `i` has the features from `starts[i]` up to `starts[i + 1]`. */
  readonly items = new Features();
  starts = new Int32Array(1);
  itemCount = 0;

  /** For each of the context's features: what is added to an item's id to hash the pair. */
  contextKeys = new Int32Array(0);
  /** Items share features, and each is crossed with the context only once. */
  distinctIds = new Int32Array(0);
  distinctCount = 0;
  /** For each of the items' features: its place among the distinct ones. */
  places = new Int32Array(0);
  /** For each distinct feature: what a value of 1 adds to the log odds, and to their variance. */
  effects = new Float64Array(0);
  effectVariances = new Float64Array(0);

  /** For each item: the log odds of its expected reward. */
  logOdds = new Float64Array(0);
  /** For each item: the mean of its log odds, and the variance that is its own and not the bias's. */
  means = new Float64Array(0);
  variances = new Float64Array(0);

  /** A place among the distinct features plus one, by open addressing. */
  #index = new Int32Array(0);

  clear(itemCount: number): void {
    this.context.count = this.items.count = this.itemCount = 0;
    this.starts = atLeast(this.starts, itemCount + 1);
    this.logOdds = atLeast(this.logOdds, itemCount).fill(0, 0, itemCount);
    this.means = atLeast(this.means, itemCount);
    this.variances = atLeast(this.variances, itemCount);
  }

  /** Makes an item of the features that were added since the last. */
  endItem(): void {
    this.starts[++this.itemCount] = this.items.count;
  }

  /** Call it once, after the context and all items have been added. */
  finish(): void {
    const { context, items } = this;
    this.contextKeys = atLeast(this.contextKeys, context.count);
    for (let i = 0; i < context.count; i++)
      this.contextKeys[i] = mix(context.ids[i] ^ CONTEXT_SALT);
    this.distinctIds = atLeast(this.distinctIds, items.count);
    this.places = atLeast(this.places, items.count);
    this.#findDistinct();
    this.effects = atLeast(this.effects, this.distinctCount);
    this.effectVariances = atLeast(this.effectVariances, this.distinctCount);
  }

  #findDistinct(): void {
    const { ids, count } = this.items;
    const { distinctIds, places } = this;
    const shift = Math.clz32(2 * count + 1);
    const mask = -1 >>> shift;
    this.#index = atLeast(this.#index, mask + 1).fill(0, 0, mask + 1);
    const index = this.#index;
    let distinct = 0;
    for (let i = 0; i < count; i++) {
      let at = imul(ids[i], GOLDEN) >>> shift;
      while (index[at] !== 0 && distinctIds[index[at] - 1] !== ids[i]) at = (at + 1) & mask;
      if (index[at] === 0) {
        distinctIds[distinct++] = ids[i];
        index[at] = distinct;
      }
      places[i] = index[at] - 1;
    }
    this.distinctCount = distinct;
  }
}
