import type { Example } from "./example.js";

/** Gathers the quantities of the examples that go into one batch. */
export class QuantitySet {
  readonly #ids = new Set<number>();

  add({ quantities }: Example): void {
    for (let i = 0; quantities && i < quantities.end; i++) this.#ids.add(quantities.ids[i]);
  }

  /** Ascending. The set is empty afterwards. */
  take(): Uint32Array {
    const ids = Uint32Array.from(this.#ids).sort();
    this.#ids.clear();
    return ids;
  }
}
