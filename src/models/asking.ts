import { QUESTIONS_OFFSET } from "../memory/header.js";
import type { Store } from "../memory/store.js";
import { mix, salt } from "../structures/hash.js";
import { clamp, exp, saturate } from "../structures/math.js";

// The rule of FLLS for when a label is worth asking for: with probability ρ / (ρ + |margin|).
// With a `labelShare`, each question earns that share of a label and each label costs one. The
// balance steers ρ and is kept within limits, so the share holds whatever the margins are.
// The margin is then squared, which spends more of a fixed share near the boundary.

/** How far a label of balance moves the log odds of asking. */
const STEERING_RATE = 1;
const BALANCE_MAX = 32;

/** Counts a question in the header's little-endian word, so that a saved model goes on alike. */
function countQuestion(bytes: Uint8Array): number {
  let count = 0;
  for (let i = 0; i < 4; i++) count |= bytes[QUESTIONS_OFFSET + i] << (8 * i);
  for (let i = 0; i < 4; i++) bytes[QUESTIONS_OFFSET + i] = (count + 1) >>> (8 * i);
  return count;
}

/** From 0 to 1. The count of examples keeps the draws from repeating when that of questions wraps. */
function draw(store: Store): number {
  const stream = salt(store.seed, -3) ^ mix(store.examples[0] | 0);
  return (mix(mix(countQuestion(store.bytes)) + stream) >>> 0) / 4294967296;
}

export function decideToAsk(store: Store, margin: number, smoothing: number): boolean {
  const chance = draw(store);
  const balance = store.parts.asking;
  if (!balance) return chance * (smoothing + margin) < smoothing;
  const share = store.settings.labelShare;
  const earned = clamp(balance[0], -BALANCE_MAX, BALANCE_MAX) + share;
  // With no balance, a margin of `smoothing` is asked about with probability `share`.
  const oddsFor = share * exp(STEERING_RATE * earned);
  const sureness = saturate(margin / smoothing);
  const oddsAgainst = (1 - share) * sureness * sureness;
  const wanted = chance * (oddsFor + oddsAgainst) < oddsFor;
  const ask = earned > BALANCE_MAX || (wanted && earned - 1 >= -BALANCE_MAX);
  balance[0] = ask ? earned - 1 : earned;
  return ask;
}
