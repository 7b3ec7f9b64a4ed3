import { fail, show } from "../errors.js";
import { type Example, requireFeatureCount } from "./example.js";

const FLOAT32_MAX = 3.4028234663852886e38;
const INSERTION_SORT_MAX = 24;

/** Collects features in any order and brings them into the form of an `Example`. Reusable. */
export class ExampleBuilder implements Example {
  ids: Uint32Array = new Uint32Array(64);
  values: Float32Array = new Float32Array(64);
  start = 0;
  end = 0;
  #spareIds: Uint32Array = new Uint32Array(64);
  #spareValues: Float32Array = new Float32Array(64);
  readonly #bucketEnds = new Int32Array(257);

  clear(): void {
    this.end = 0;
  }

  /** `name` is only for the message of a refusal. */
  add(id: number, value: number, name?: string): void {
    if (!(Math.abs(value) <= FLOAT32_MAX)) {
      fail(
        "INVALID_EXAMPLE",
        `feature ${show(name ?? id)} is ${show(value)}: give a finite number within ±3.4e38`,
      );
    }
    if (this.end === this.ids.length) this.#grow();
    this.ids[this.end] = id;
    this.values[this.end++] = value;
  }

  /** Sorts by id, adds up the values of an id that repeats, and drops zeros unless told not to. */
  finish(keepsZeros = false): Example {
    this.#sort();
    const { ids, values, end } = this;
    let kept = 0;
    for (let i = 0; i < end; ) {
      const id = ids[i];
      let sum = 0;
      while (i < end && ids[i] === id) sum += values[i++];
      if (Math.abs(sum) > FLOAT32_MAX) {
        fail("INVALID_EXAMPLE", `the values of feature ${id} add up to more than 3.4e38`);
      }
      ids[kept] = id;
      values[kept] = sum;
      if (keepsZeros || values[kept] !== 0) kept++;
    }
    this.end = kept;
    return this;
  }

  #grow(): void {
    requireFeatureCount(this.end + 1);
    const { ids, values } = this;
    this.ids = new Uint32Array(2 * ids.length);
    this.values = new Float32Array(2 * ids.length);
    this.#spareIds = new Uint32Array(2 * ids.length);
    this.#spareValues = new Float32Array(2 * ids.length);
    this.ids.set(ids);
    this.values.set(values);
  }

  /** Stable, so that the values of a repeated id are added in the order given. */
  #sort(): void {
    // Hashed ids are spread evenly, so their top byte alone nearly sorts a few hundred of them.
    if (this.end > INSERTION_SORT_MAX && this.#distribute(24) > INSERTION_SORT_MAX) {
      for (let shift = 0; shift < 32; shift += 8) this.#distribute(shift);
    }
    const { ids, values, end } = this;
    for (let i = 1; i < end; i++) {
      const id = ids[i];
      const value = values[i];
      let at = i;
      for (; at > 0 && ids[at - 1] > id; at--) {
        ids[at] = ids[at - 1];
        values[at] = values[at - 1];
      }
      ids[at] = id;
      values[at] = value;
    }
  }

  /** One pass of a radix sort. Returns the size of its fullest bucket. */
  #distribute(shift: number): number {
    const { ids, values, end } = this;
    const spareIds = this.#spareIds;
    const spareValues = this.#spareValues;
    const bucketEnds = this.#bucketEnds;
    bucketEnds.fill(0);
    for (let i = 0; i < end; i++) bucketEnds[((ids[i] >>> shift) & 255) + 1]++;
    let fullest = 0;
    for (let bucket = 1; bucket <= 256; bucket++) {
      if (bucketEnds[bucket] > fullest) fullest = bucketEnds[bucket];
      bucketEnds[bucket] += bucketEnds[bucket - 1];
    }
    for (let i = 0; i < end; i++) {
      const to = bucketEnds[(ids[i] >>> shift) & 255]++;
      spareIds[to] = ids[i];
      spareValues[to] = values[i];
    }
    this.ids = spareIds;
    this.values = spareValues;
    this.#spareIds = ids;
    this.#spareValues = values;
    return fullest;
  }
}
