import { ExampleBuilder } from "./builder.js";
import type { Example } from "./example.js";
import { CATEGORY, hashText, ROOT, scopeOf } from "./ids.js";

/** Within `for...in`, engines answer this at no cost. */
const isOwn = Object.prototype.hasOwnProperty;

/**
 * Gives the ids and values that `Encoder` does, zeros included, for a list of plain records of
 * numbers and categories. It is faster because it notes no origins, and hashes a field's name only
 * where it differs from the last record's.
 */
export class FlatRecordEncoder {
  readonly #features = new ExampleBuilder();
  readonly #keys: string[] = [];
  readonly #fieldIds: number[] = [];

  /** Valid until the next call. Nothing for any other input. */
  encode(input: unknown): Example | undefined {
    if (typeof input !== "object" || input === null) return undefined;
    if (Object.getPrototypeOf(input) !== Object.prototype) return undefined;
    this.#features.clear();
    let position = 0;
    for (const key in input) {
      if (!isOwn.call(input, key)) continue;
      if (this.#keys[position] !== key) {
        this.#keys[position] = key;
        this.#fieldIds[position] = hashText(ROOT, key);
      }
      if (!this.#add(this.#fieldIds[position++], key, input[key as keyof object])) return undefined;
    }
    return this.#features.finish(true);
  }

  /** Returns whether the value is one that it takes. */
  #add(id: number, key: string, value: unknown): boolean {
    if (typeof value === "number") this.#features.add(id, value, key);
    else if (typeof value === "string") this.#addCategory(id, value);
    else if (typeof value === "boolean") this.#addCategory(id, String(value));
    else if (Array.isArray(value)) {
      for (const token of value) {
        if (typeof token !== "string") return false;
        this.#addCategory(id, token);
      }
    } else return value === null || value === undefined;
    return true;
  }

  #addCategory(fieldId: number, token: string): void {
    this.#features.add(hashText(scopeOf(fieldId, CATEGORY), token), 1);
  }
}
