// The papers' algorithms on dense vectors, with a full sort at every step. Rows are
// `{ dense, y, weight }`, and each function returns the weights that it ends with.

const zeros = (length) => new Array(length).fill(0);
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
const dot = (a, b) => sum(a.map((value, j) => value * b[j]));

function highest(keys, count) {
  return new Set([...keys.keys()].sort((a, b) => keys[b] - keys[a]).slice(0, count));
}

function keepOnly(weights, kept) {
  return weights.map((weight, j) => (kept.has(j) ? weight : 0));
}

/** Equations 10 and 11 of Wu et al. */
function classShares(scores, y, variant) {
  if (scores.length === 1) return [y ? 1 : -1];
  const rivals = [...scores.keys()].filter((k) => k !== y);
  const ahead = rivals.filter((k) => scores[k] >= scores[y]);
  const best = rivals.reduce((a, b) => (scores[b] > scores[a] ? b : a));
  const losers = variant === "uniform" && ahead.length > 0 ? ahead : [best];
  return scores.map((_, k) => (k === y ? 1 : losers.includes(k) ? -1 / losers.length : 0));
}

/** Algorithm 4 of Wu et al., with a row of weights for each class. */
export function plainSofs(rows, { features, aggressiveness, variant }, outputs) {
  const dimension = rows[0].dense.length;
  let means = zeros(outputs).map(() => zeros(dimension));
  const variances = means.map((row) => row.map(() => 1));
  for (const { dense: x, y, weight } of rows) {
    const gamma = 1 / (aggressiveness * weight);
    const scores = means.map((row) => dot(row, x));
    const shares = classShares(scores, y, variant);
    const loss = 1 - dot(shares, scores);
    if (loss <= 0) continue;
    const squares = x.map((value) => value ** 2);
    const beta =
      1 / (sum(shares.map((share, k) => share ** 2 * dot(variances[k], squares))) + gamma);
    shares.forEach((share, k) => {
      x.forEach((value, j) => {
        means[k][j] += beta * loss * variances[k][j] * share * value;
        variances[k][j] = 1 / (1 / variances[k][j] + (share * value) ** 2 / gamma);
      });
    });
    const confidences = x.map((_, j) => outputs - sum(variances.map((row) => row[j])));
    means = means.map((row) => keepOnly(row, highest(confidences, features)));
  }
  return means;
}

/** Algorithms 1 to 3 of Wu et al. */
export function plainFirstOrder(rows, { method, features, rate, l2 }) {
  let weights = zeros(rows[0].dense.length);
  for (const { dense: x, y, weight } of rows) {
    const label = y ? 1 : -1;
    const margin = label * dot(weights, x);
    if (method === "pet" ? margin > 0 : margin >= 1) continue;
    const decay = method === "pet" ? 1 : 1 - l2 * rate * weight;
    weights = weights.map((own, j) => decay * own + rate * weight * label * x[j]);
    const excess = method === "pet" ? 1 : Math.max(1, Math.sqrt(l2 * dot(weights, weights)));
    weights = weights.map((own) => own / excess);
    weights = keepOnly(weights, highest(weights.map(Math.abs), features));
  }
  return weights;
}

/** Turns a feature's mean gradient over a mini-batch into its step. */
function optimiser({ variant, rate, batchSize }) {
  const velocities = [];
  const squares = [];
  return (j, gradient, count) => {
    velocities[j] = 0.9 * (velocities[j] ?? 0) + 0.1 * gradient;
    squares[j] ??= 0;
    squares[j] += (gradient ** 2 - squares[j]) / Math.max(1, count / batchSize);
    if (variant === "momentum") return rate * velocities[j];
    if (variant === "nesterov") return rate * (0.9 * velocities[j] + 0.1 * gradient);
    if (variant !== "adam") return rate * gradient;
    return rate * Math.max(-1, Math.min(1, velocities[j] / Math.sqrt(squares[j])));
  };
}

/** How many features Sun and Barbu keep after `t` examples. */
function keptAt(t, dimension, { method, features, maturity, annealing, warmUpShare }) {
  if (method === "sgdt") return t < maturity ? dimension : features;
  if (method !== "sfsa") return dimension;
  const span = maturity * (1 - warmUpShare);
  const time = Math.max(0, t - maturity * warmUpShare);
  const left = Math.max(0, (span - time) / (time * annealing + span));
  return features + Math.floor((dimension - features) * left);
}

/** Langford, Li and Zhang's truncation. */
function truncated(weight, { rate, l1, period, threshold }) {
  if (Math.abs(weight) > threshold) return weight;
  return Math.sign(weight) * Math.max(0, Math.abs(weight) - period * rate * l1);
}

/**
 * Logistic SGDT, SFSA or truncated gradient at a fixed rate, with the library's intercept. The
 * values must be sparse and 1 or -1, which standardising leaves as they are.
 */
export function plainDescent(rows, options) {
  const { rate, batchSize, period } = options;
  const dimension = rows[0].dense.length;
  const stepOf = optimiser(options);
  const [sums, counts] = [zeros(dimension), zeros(dimension)];
  let weights = zeros(dimension);
  let kept = new Set(weights.keys());
  let intercept = 0;
  for (let t = batchSize; t <= rows.length; t += batchSize) {
    const gradients = zeros(dimension);
    const before = intercept;
    for (const { dense, y, weight } of rows.slice(t - batchSize, t)) {
      const x = keepOnly(dense, kept);
      const error = Number(y) - 1 / (1 + Math.exp(-before - dot(weights, x)));
      x.forEach((value, j) => {
        gradients[j] += (weight * error * value) / batchSize;
        sums[j] += value;
        counts[j] += value ** 2;
      });
      intercept += (rate * weight * error * (1 + (1 + dot(x, x)) / 32)) / batchSize;
    }
    weights = weights.map((own, j) => own + (gradients[j] && stepOf(j, gradients[j], counts[j])));
    if (period && t % period === 0) weights = weights.map((own) => truncated(own, options));
    const deviations = sums.map((total, j) => Math.sqrt(counts[j] / t - (total / t) ** 2));
    const importances = weights.map((own, j) => (kept.has(j) ? deviations[j] * Math.abs(own) : -1));
    kept = highest(importances, keptAt(t, dimension, options));
    intercept += sum(weights.map((own, j) => (kept.has(j) ? 0 : (own * sums[j]) / t)));
    weights = keepOnly(weights, kept);
  }
  return weights;
}
