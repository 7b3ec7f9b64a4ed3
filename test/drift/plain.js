// Slow, dense versions of the passive-aggressive methods, written from their papers.

export const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
export const l1Norm = (vector) => vector.reduce((sum, value) => sum + Math.abs(value), 0);
const plus = (a, factor, b) => a.map((value, i) => value + factor * b[i]);
const times = (factor, vector) => vector.map((value) => factor * value);

export function dense({ ids, values }, dimension, unitLength) {
  const x = new Array(dimension).fill(0);
  ids.forEach((id, i) => {
    x[id] = values[i];
  });
  return unitLength ? times(1 / Math.hypot(...x), x) : x;
}

function intoL2Ball(w, radius) {
  return times(Math.min(1, radius / Math.hypot(...w)), w);
}

function intoL1Ball(w, radius) {
  let threshold = 0;
  let sum = 0;
  for (const [i, size] of w
    .map(Math.abs)
    .sort((a, b) => b - a)
    .entries()) {
    sum += size;
    threshold = Math.max(threshold, (sum - radius) / (i + 1));
  }
  return w.map((value) => Math.sign(value) * Math.max(0, Math.abs(value) - threshold));
}

/** The nearest point of a ball with a margin of 1, by bisection on the margin's multiplier. */
function nearestInBall(w, z, intoBall) {
  let [low, high] = [0, 1000];
  for (let round = 0; round < 42; round++) {
    const middle = (low + high) / 2;
    if (dot(intoBall(plus(w, middle, z)), z) < 1) low = middle;
    else high = middle;
  }
  return intoBall(plus(w, high, z));
}

function pruned(w, allowance) {
  const result = [...w];
  let removed = 0;
  for (const i of [...w.keys()].sort((a, b) => Math.abs(w[a]) - Math.abs(w[b]))) {
    removed += w[i] ** 2;
    if (removed < allowance) result[i] = 0;
  }
  return result;
}

export function regularizedStep(w, z, { variant, aggressiveness, l2, radius, pruning = 0 }) {
  const loss = 1 - dot(w, z);
  if (loss <= 0) return w;
  const shrunk = (step) => times(1 / (1 + l2), plus(w, step, z));
  const next = {
    objective: () => shrunk((loss + l2) / dot(z, z)),
    "soft-margin": () => shrunk((loss + l2) / (dot(z, z) + (1 + l2) / (2 * aggressiveness))),
    "l2-constraint": () => nearestInBall(w, z, (point) => intoL2Ball(point, radius)),
    "l1-constraint": () => nearestInBall(w, z, (point) => intoL1Ball(point, radius)),
  }[variant]();
  return pruned(next, pruning);
}
