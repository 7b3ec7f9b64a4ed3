import { checksum } from "../memory/checksum.js";
import type { Store } from "../memory/store.js";
import { withoutQuestions } from "./asking.js";
import type { Model } from "./model.js";

interface Checksums {
  examples: number;
  learned: number;
  /** Personal parts of format 1 may hold this one, which `shouldAsk` changes. */
  whole: number;
}

/** Thousands of personal models may share a base, so its checksums are worked out once. */
const known = /* @__PURE__ */ new WeakMap<Model, Checksums>();

function checksumsOf(base: Model): Checksums {
  const { store, examples } = base;
  let found = known.get(base);
  if (found?.examples !== examples) {
    found = { examples, learned: checksum(withoutQuestions(store)), whole: checksum(store.bytes) };
    known.set(base, found);
  }
  return found;
}

/** What a personal model records of its base: a checksum of all that the base has learned. */
export function identityOf(base: Model): number {
  return checksumsOf(base).learned;
}

export function isBaseOf(personal: Store, base: Model): boolean {
  const { learned, whole } = checksumsOf(base);
  return [learned, whole].includes(personal.settings.baseChecksum);
}
