import { innerProduct, range } from "./dense-generators.js";

// Plain, slow versions of what the dense methods compute, which share no code with them.

/** By Gauss-Jordan elimination with row pivoting. */
export function solveDense(matrix: number[][], vector: number[]): number[] {
  const rows = matrix.map((row, i) => [...row, vector[i]]);
  for (const i of range(rows.length)) {
    rows.push(...rows.splice(i).sort((a, b) => Math.abs(b[i]) - Math.abs(a[i])));
    const pivot = rows[i].map((value) => value / rows[i][i]);
    rows.forEach((row, k) => {
      rows[k] = k === i ? pivot : row.map((value, j) => value - row[i] * pivot[j]);
    });
  }
  return rows.map((row) => row[rows.length]);
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** How far a linear model is from the optimality conditions of the Lasso on fading rows. */
export function lassoViolation(
  model: { weights: number[]; intercept: number; penalty: number },
  rows: { x: number[]; y: number }[],
  forgetting: number,
): number {
  const { weights, intercept, penalty } = model;
  const fading = rows.map((_, i) => forgetting ** (rows.length - 1 - i));
  const meanOf = (values: number[]): number => innerProduct(values, fading) / sum(fading);
  const errors = rows.map(({ x, y }) => y - intercept - innerProduct(x, weights));
  const gaps = weights.map((weight, j) => {
    const centre = meanOf(rows.map(({ x }) => x[j]));
    const deviation = Math.sqrt(meanOf(rows.map(({ x }) => (x[j] - centre) ** 2)));
    if (deviation <= 1e-12 * Math.abs(centre)) return Math.abs(weight);
    const pull = meanOf(rows.map(({ x }, i) => (x[j] - centre) * errors[i])) / deviation;
    return weight === 0 ? Math.abs(pull) - penalty : Math.abs(pull - penalty * Math.sign(weight));
  });
  return Math.max(Math.abs(meanOf(errors)), ...gaps);
}

/**
 * Algorithm 1 of the FKDA paper: the projection, with classes in order of appearance. Without a
 * bandwidth, channels are divided by their ranges and it is their total variance.
 */
export function batchFkda(rows: { x: number[]; y: unknown }[], bandwidth?: number) {
  const channels = rows[0].x.map((_, j) => rows.map(({ x }) => x[j]));
  const spans = channels.map((values) =>
    bandwidth ? 1 : Math.max(...values) - Math.min(...values),
  );
  const apart = (a: number[], b: number[]): number =>
    sum(spans.map((span, j) => (span > 0 ? ((a[j] - b[j]) / span) ** 2 : 0)));
  const centreOf = (some: typeof rows): number[] =>
    spans.map((_, j) => sum(some.map(({ x }) => x[j])) / some.length);
  const middle = centreOf(rows);
  const sigma = bandwidth ?? sum(rows.map(({ x }) => apart(x, middle))) / rows.length;
  const centres = [...new Set(rows.map(({ y }) => y))].map((label) =>
    centreOf(rows.filter(({ y }) => y === label)),
  );
  const kernel = (z: number[]): number[] => centres.map((c) => Math.exp(-apart(c, z) / sigma));
  const matrix = centres.map(kernel);
  return (z: number[]): number[] => solveDense(matrix, kernel(z));
}

const SLOPES: Record<string, (score: number, y: number) => number> = {
  squared: (score, y) => score - y,
  logistic: (score, y) => 1 / (1 + Math.exp(-score)) - y,
  poisson: (score, y) => Math.exp(score) - y,
  gamma: (score, y) => 1 - y * Math.exp(-score),
};

export interface Refit {
  loss?: string;
  l2?: number;
  l1?: number;
  lp?: number;
  power?: number;
  groupSize?: number;
  /** Raw weights to start from, in place of zeros. */
  start?: number[];
}

/** The size that minimises (size - free)² / 2 + strength sizeᵖ, by bisection from above. */
function shrink(free: number, strength: number, power: number): number {
  if (power === 1) return Math.max(0, free - strength);
  let low = power < 1 ? (strength * power * (1 - power)) ** (1 / (2 - power)) : 0;
  let high = free;
  if (low >= high) return 0;
  for (let step = 0; step < 55; step++) {
    const middle = (low + high) / 2;
    if (middle + strength * power * middle ** (power - 1) > free) high = middle;
    else low = middle;
  }
  return low * (low / 2 - free) + strength * low ** power < 0 ? low : 0;
}

/** A penalised fit by block proximal descent: the intercept, then the raw weights. */
export function refit(columns: Float64Array[], targets: number[], options: Refit): number[] {
  const { loss = "squared", l2 = 0.001, l1 = 0, lp = 0, power = 1.5, groupSize = 1 } = options;
  const rows = targets.length;
  const means = columns.map((column) => sum([...column]) / rows);
  const centred = columns.map((column, j) => column.map((value) => value - means[j]));
  const deviations = centred.map((column) => Math.sqrt(innerProduct(column, column) / rows));
  const design = centred.map((column, j) => column.map((value) => value / deviations[j]));
  design.unshift(new Float64Array(rows).fill(1));
  const groups = range(columns.length / groupSize).map((g) => range(groupSize, 1 + g * groupSize));
  const bound = { squared: 1, logistic: 0.25, gamma: 2 }[loss] ?? (4 * sum(targets)) / rows;
  const weights = [0, ...deviations.map((deviation, j) => deviation * (options.start?.[j] ?? 0))];
  const scores = design[0].map((_, i) => sum(design.map((column, j) => weights[j] * column[i])));
  for (let moved = 1, sweeps = 0; moved > 1e-11; sweeps++) {
    if (sweeps > 1e5 || Number.isNaN(moved)) throw new Error("the refit did not converge");
    moved = 0;
    for (const group of [[0], ...groups]) {
      const slopes = scores.map((score, i) => SLOPES[loss](score, targets[i]) / rows);
      const ridge = group[0] === 0 ? 0 : l2;
      const curvature = bound * group.length + ridge;
      const free = group.map(
        (j) => weights[j] - (innerProduct(design[j], slopes) + ridge * weights[j]) / curvature,
      );
      const size = Math.hypot(...free);
      const strength = group[0] === 0 ? 0 : (lp + l1 * Math.sqrt(group.length)) / curvature;
      const share =
        size > 0 ? shrink(size, strength, lp > 0 && strength > 0 ? power : 1) / size : 0;
      group.forEach((j, k) => {
        const change = share * free[k] - weights[j];
        for (let i = 0; i < rows; i++) scores[i] += change * design[j][i];
        weights[j] += change;
        moved = Math.max(moved, Math.abs(change));
      });
    }
  }
  const raw = deviations.map((deviation, j) => weights[j + 1] / deviation);
  return [weights[0] - innerProduct(raw, means), ...raw];
}
