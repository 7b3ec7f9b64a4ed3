// The same operations, in the same order, as src/structures/math.ts and loss.ts.

const LN2_HIGH: f64 = 0.693359375;
const LN2_LOW: f64 = -2.1219444005469057e-4;

export function clamp(value: f64, low: f64, high: f64): f64 {
  return value < low ? low : value > high ? high : value;
}

export function saturate(value: f64): f64 {
  return clamp(value, -3e38, 3e38);
}

function powerOfTwo(exponent: i64): f64 {
  return reinterpret<f64>((exponent + 1023) << 52);
}

export function exp(power: f64): f64 {
  const bounded = clamp(power, -700, 700);
  const doublings = floor(bounded / Math.LN2 + 0.5);
  const rest = bounded - doublings * LN2_HIGH - doublings * LN2_LOW;
  // The [6/6] Padé approximant, split into its even and odd terms.
  const square = rest * rest;
  const even = ((square + 840) * square + 75600) * square + 665280;
  const odd = ((42 * square + 10080) * square + 332640) * rest;
  return ((even + odd) / (even - odd)) * powerOfTwo(i64(doublings));
}

export function squareRoot(value: f64): f64 {
  return value > 0 ? sqrt(min(value, f64.MAX_VALUE)) : 0;
}

function sigmoid(score: f64): f64 {
  return 1 / (1 + exp(-score));
}

export function squash(value: f64): f64 {
  if (abs(value) <= 1) return value;
  const bits = reinterpret<u64>(abs(value) + 1);
  const halvings = f64(i32(bits >>> 52) - 1023);
  const rest = reinterpret<f64>((bits & 0xfffffffffffff) | 0x3ff0000000000000);
  return value < 0 ? 1 - halvings - rest : halvings + rest - 1;
}

export function logisticResidual(score: f64, target: f64): f64 {
  return target !== 0 ? sigmoid(-score) : -sigmoid(score);
}

export function smoothedHingeResidual(score: f64, target: f64): f64 {
  return target !== 0 ? clamp(1 - score, 0, 1) : -clamp(1 + score, 0, 1);
}

export function regressionResidual(score: f64, target: f64, huber: bool): f64 {
  return huber ? clamp(target - score, -1.345, 1.345) : target - score;
}
