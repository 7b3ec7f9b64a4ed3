import { checksum, wordsOf } from "./checksum.js";
import { HEADER_BYTES, QUESTIONS_OFFSET } from "./header.js";
import type { Identity, Store } from "./store.js";

// How a personal part knows its base. A base may lie in flash, so nothing here writes to its bytes.

function knownOf(store: Store): Identity {
  const examples = store.examples[0];
  if (store.identity.examples !== examples) store.identity = { examples };
  return store.identity;
}

/** The first words of a model, as they would be had `shouldAsk` never been called. */
function openingWithoutQuestions({ bytes, parts }: Store): Uint32Array {
  const balance = parts.asking;
  const end = balance ? balance.byteOffset + balance.byteLength - bytes.byteOffset : HEADER_BYTES;
  const words = wordsOf(new Uint8Array(bytes.subarray(0, end)));
  words[QUESTIONS_OFFSET >> 2] = 0;
  if (balance) words.set([0, 0], words.length - 2);
  return words;
}

/** What a personal part records of its base: a checksum of all that the base has learned. */
export function identityOf(base: Store): number {
  const known = knownOf(base);
  known.learned ||= checksum(base.bytes, openingWithoutQuestions(base));
  return known.learned;
}

/** A part from an earlier release may have recorded the checksum of all of its base's bytes. */
export function isBaseOf(personal: Store, base: Store): boolean {
  const recorded = personal.settings.baseChecksum;
  return (
    recorded === knownOf(base).loaded ||
    recorded === identityOf(base) ||
    recorded === checksum(base.bytes)
  );
}
