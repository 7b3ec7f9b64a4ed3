import { clamp, sqrt } from "./math.js";

// The pace multiplies a learner's rates. While they suit the stream, one gradient says nothing of
// the next; when the model trails a change, gradients keep pointing the same way, and it rises.
// There is no room for a past gradient, so each is reduced to a probe: its sum with random signs.

/** Cells after the pace itself: a fading sum of the probes, and the mean of their squares. */
export const TRACE = 1;
export const POWER = 2;

export const PACE_MAX = 64;
/** What the trace loses in an example, at a pace of 1. A faster model has a shorter memory. */
export const TRACE_FADING = 0.003;
export const POWER_EXAMPLES = 256;
/** Probes far below the root of this are no evidence of anything. */
export const POWER_MIN = 1 / 1024;
/** Only forged weights give a larger probe, whose square would overflow the state. */
export const PROBE_MAX = 1e9;
/** The share that an agreement of one standard deviation moves the pace by. */
export const PACE_RATE = 0.015;
export const AGREEMENT_MAX = 4;
/** With less agreement than this the pace sinks, so that chance does not keep it up. */
export const AGREEMENT_NEEDED = 0.05;

/** The pace is `state[at]`, and does not sink below `least`. */
export function adjustPace(
  state: Float32Array,
  at: number,
  given: number,
  least: number,
  examples: number,
): void {
  const probe = clamp(given, -PROBE_MAX, PROBE_MAX);
  const trace = state[at + TRACE];
  const fading = TRACE_FADING * state[at];
  state[at + POWER] += (probe * probe - state[at + POWER]) / Math.min(examples + 2, POWER_EXAMPLES);
  state[at + TRACE] = trace * (1 - fading) + probe;
  const agreement = (probe * trace * sqrt(2 * fading)) / (state[at + POWER] + POWER_MIN);
  const change = PACE_RATE * (clamp(agreement, -AGREEMENT_MAX, AGREEMENT_MAX) - AGREEMENT_NEEDED);
  state[at] = clamp(state[at] * (1 + change), least, PACE_MAX);
}
