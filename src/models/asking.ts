import { HEADER_BYTES } from "../memory/layout.js";
import type { Store } from "../memory/store.js";
import { mix, salt } from "../structures/hash.js";
import { clamp, exp } from "../structures/math.js";

// The rule of FLLS for when a label is worth asking for: with probability ρ / (ρ + |margin|).

const QUESTIONS_OFFSET = HEADER_BYTES - 12;
/** How far one decision moves log ρ toward the share of labels aimed at. */
const STEERING_RATE = 0.1;
const LOG_SMOOTHING_LIMIT = 40;

/** Draws the next number from 0 to 1. The header counts the draws, so a saved model goes on alike. */
function draw(store: Store): number {
  const questions = new Uint32Array(
    store.bytes.buffer,
    store.bytes.byteOffset + QUESTIONS_OFFSET,
    1,
  );
  return (mix(mix(questions[0]++) ^ salt(store.seed, -3)) >>> 0) / 4294967296;
}

/** With a `labelShare`, ρ is `smoothing` times a factor that each decision steers. */
export function decideToAsk(store: Store, margin: number, smoothing: number): boolean {
  const steering = store.parts.asking;
  const rho = steering ? smoothing * exp(steering[0]) : smoothing;
  const ask = draw(store) * (rho + margin) < rho;
  if (steering) {
    const moved = steering[0] + STEERING_RATE * (store.settings.labelShare - (ask ? 1 : 0));
    steering[0] = clamp(moved, -LOG_SMOOTHING_LIMIT, LOG_SMOOTHING_LIMIT);
  }
  return ask;
}
