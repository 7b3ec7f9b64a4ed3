// Engines disagree on the last digits of Math.exp, Math.log and Math.sqrt. These use only
// IEEE + - * /, so they give the same bits everywhere. runtime/kernels/lib/math.ts mirrors them.

export const LN2_HIGH = 0.693359375;
export const LN2_LOW = -2.1219444005469057e-4;
const UNIT_IN_LAST_PLACE = 1 / 4503599627370496;
export const FLOAT32_LIMIT = 3e38;
export const POWER_MAX = 700;
const SHIFT_MAX = 30;
/** The coefficients of the [6/6] Padé approximant of `exp`, by their powers. The last is 1. */
export const PADE_0 = 665280;
export const PADE_1 = 332640;
export const PADE_2 = 75600;
export const PADE_3 = 10080;
export const PADE_4 = 840;
export const PADE_5 = 42;
/** `log` halves its argument down to about the root of 2, and sums odd powers up to this one. */
export const LOG_REST_MAX = 1.4;
export const LOG_TERM_MAX = 21;

export function clamp(value: number, low: number, high: number): number {
  return value < low ? low : value > high ? high : value;
}

/** Keeps a value finite when it is stored as a 32-bit float. */
export function saturate(value: number): number {
  return clamp(value, -FLOAT32_LIMIT, FLOAT32_LIMIT);
}

/** Finite and above zero for every argument: it levels off beyond `POWER_MAX`. */
export function exp(power: number): number {
  const bounded = clamp(power, -POWER_MAX, POWER_MAX);
  const doublings = Math.floor(bounded / Math.LN2 + 0.5);
  const rest = bounded - doublings * LN2_HIGH - doublings * LN2_LOW;
  const square = rest * rest;
  const even = ((square + PADE_4) * square + PADE_2) * square + PADE_0;
  const odd = ((PADE_5 * square + PADE_3) * square + PADE_1) * rest;
  let result = (even + odd) / (even - odd);
  for (let left = Math.abs(doublings) | 0; left > 0; left -= SHIFT_MAX) {
    const factor = 1 << Math.min(left, SHIFT_MAX);
    result = doublings < 0 ? result / factor : result * factor;
  }
  return result;
}

/** The natural logarithm. Arguments are brought into the positive finite range first. */
export function log(value: number): number {
  let rest = clamp(value, 1e-300, 1e300);
  let halvings = 0;
  for (; rest > 65536; halvings += 16) rest /= 65536;
  for (; rest < 1 / 65536; halvings -= 16) rest *= 65536;
  for (; rest > LOG_REST_MAX; halvings++) rest /= 2;
  for (; rest < LOG_REST_MAX / 2; halvings--) rest *= 2;
  const ratio = (rest - 1) / (rest + 1);
  let series = 0;
  for (let term = LOG_TERM_MAX; term > 0; term -= 2) series = 1 / term + series * ratio * ratio;
  return halvings * Math.LN2 + 2 * ratio * series;
}

/** Correctly rounded, so kernels can use the processor's. Zero for arguments that are not above zero. */
export function sqrt(value: number): number {
  if (!(value > 0)) return 0;
  let rest = Math.min(value, Number.MAX_VALUE);
  let scale = 1;
  for (; rest >= 256; scale *= 16) rest /= 256;
  for (; rest < 1; scale /= 16) rest *= 256;
  for (; rest >= 4; scale *= 2) rest /= 4;
  let root = (rest + 2) / 3;
  for (let step = 0; step < 4; step++) root = (root + rest / root) / 2;
  // Dekker's split makes the residual exact, and Tuckerman's test then settles the last bit.
  const spread = root * 134217729;
  const high = spread - (spread - root);
  const low = root - high;
  const residual = (rest - high * high - 2 * high * low - low * low) / UNIT_IN_LAST_PLACE;
  if (residual > root) root += UNIT_IN_LAST_PLACE;
  else if (residual <= -root) root -= UNIT_IN_LAST_PLACE;
  return root * scale;
}

export function sigmoid(score: number): number {
  return 1 / (1 + exp(-score));
}

/** The identity from -1 to 1, and beyond that log2(1 + |value|) joined by straight lines. */
export function squash(value: number): number {
  let rest = Math.abs(value);
  if (rest <= 1) return value;
  let halvings = 0;
  for (rest += 1; rest >= 2; halvings++) rest /= 2;
  return value < 0 ? 1 - halvings - rest : halvings + rest - 1;
}
