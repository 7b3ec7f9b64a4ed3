import { fail } from "../errors.js";
import { checksum } from "../memory/checksum.js";
import { Classifier } from "./classifier.js";
import type { Model } from "./model.js";

/** Thousands of personal models may share a base, so its checksum is worked out once. */
let knownChecksums: WeakMap<Classifier, { examples: number; checksum: number }> | undefined;

export function requireUsableBase(base: unknown): asserts base is Classifier {
  if (!(base instanceof Classifier)) {
    fail("INVALID_OPTION", "base must be a classifier: load() its bytes first");
  }
  if (base.store.settings.baseChecksum >= 0) {
    fail("UNSUPPORTED", "a personal model cannot be a base: give the base that it was built on");
  }
}

/** What a personal model records of its base. */
export function checksumOfBase(base: Classifier): number {
  knownChecksums ??= new WeakMap();
  let known = knownChecksums.get(base);
  if (known?.examples !== base.examples) {
    known = { examples: base.examples, checksum: checksum(base.store.bytes) };
    knownChecksums.set(base, known);
  }
  return known.checksum;
}

/** A personal model can move to another base only if their scores mean the same classes. */
export function requireSameClasses(personal: Model, base: Classifier): void {
  const fits =
    personal instanceof Classifier &&
    personal.outputs === base.outputs &&
    base.classes.every((label, index) => personal.labels.classes[index] === label);
  if (!fits)
    fail("BASE_MISMATCH", "the base has other classes than the model: give one with the same");
}
