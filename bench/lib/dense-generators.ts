import { Random } from "../../src/structures/random.js";

// The simulations of the dense methods' papers.

export function range(count: number, from = 0): number[] {
  return Array.from({ length: count }, (_, i) => from + i);
}

export function shuffled<Item>(items: readonly Item[], random: Random): Item[] {
  const order = [...items];
  for (let i = order.length - 1; i > 0; i--) {
    const j = random.below(i + 1);
    [order[i], order[j]] = [order[j], order[i]];
  }
  return order;
}

export function innerProduct(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** The harmonic mean of precision and recall. */
export function fScore(found: readonly number[], truth: readonly number[]): number {
  const wanted = new Set(truth);
  return (2 * found.filter((id) => wanted.has(id)).length) / (found.length + truth.length);
}

export interface Step {
  x: number[];
  y: number;
  /** The channels with a true weight. */
  support: number[];
}

/** RAP, sections 5.1 and 5.4: 100 rows of 20 channels for each share of true weights. */
export function regimeStream(seed: number, logistic: boolean, shares = [0.8, 0.2, 0.8]): Step[] {
  const random = new Random(seed);
  return shares.flatMap((share) => {
    const blocks = shuffled(range(20), random).map((place) => place % 5);
    const support = shuffled(range(20), random).slice(0, 20 * share);
    const weights = range(20).map((j) => (support.includes(j) ? random.normal() : 0));
    return range(100).map(() => {
      const shared = range(5).map(() => Math.sqrt(0.8) * random.normal());
      const x = blocks.map((block) => shared[block] + Math.sqrt(0.2) * random.normal());
      const score = innerProduct(x, weights);
      const y = logistic
        ? Number(random.uniform() * (1 + Math.exp(-score)) < 1)
        : score + random.normal();
      return { x, y, support };
    });
  });
}

export interface FactorStep {
  x: number[];
  y: number;
  /** The mean weight of each group of 20 channels. */
  strengths: number[];
}

/** iSB-PLS, section 4.1: three autoregressive factors, and weights that switch after 100 and 300. */
export function factorStream(seed: number): FactorStep[] {
  const random = new Random(seed);
  const factors = [0, 0, 0];
  const regimes = [
    { steps: 100, strengths: [10, 5, 0] },
    { steps: 200, strengths: [5, 10, 0] },
    { steps: 100, strengths: [0, 10, 10] },
  ];
  return regimes.flatMap(({ steps, strengths }) => {
    const weights = strengths.flatMap((mean) =>
      range(20).map(() => (mean > 0 ? mean + 0.1 * random.normal() : 0)),
    );
    return range(steps).map(() => {
      for (const j of range(3)) {
        factors[j] = [0.1, 0.4, 0.2][j] * factors[j] + [0, -1.5, 1.5][j] + 3.5 * random.normal();
      }
      const x = factors.flatMap((factor) => range(20).map(() => factor + random.normal()));
      return { x, y: innerProduct(x, weights), strengths };
    });
  });
}

export function normalColumns(count: number, rows: number, random: Random): Float64Array[] {
  return range(count).map(() => new Float64Array(rows).map(() => random.normal()));
}

export interface CorruptedTargets {
  targets: number[];
  weights: number[];
  support: number[];
  cleanRows: number[];
}

/** RoOFS, section 5.1: unit-length sparse weights, and a share of targets moved far. */
export function corruptedTargets(
  columns: Float64Array[],
  { features, share, noise }: { features: number; share: number; noise: number },
  random: Random,
): CorruptedTargets {
  const rows = columns[0].length;
  const support = shuffled(range(columns.length), random).slice(0, features);
  const drawn = support.map(() => random.normal());
  const weights = columns.map(() => 0);
  const exact = new Float64Array(rows);
  support.forEach((id, k) => {
    weights[id] = drawn[k] / Math.hypot(...drawn);
    for (let i = 0; i < rows; i++) exact[i] += weights[id] * columns[id][i];
  });
  const reach = 5 * Math.max(...exact.map(Math.abs));
  const order = shuffled(range(rows), random);
  const targets = Array.from(exact, (value) => value + noise * random.normal());
  const corrupted = Math.round(share * rows);
  for (const row of order.slice(0, corrupted)) targets[row] += reach * (2 * random.uniform() - 1);
  return { targets, weights, support, cleanRows: order.slice(corrupted) };
}

function poisson(mean: number, random: Random): number {
  let count = 0;
  for (let left = mean + Math.log(random.uniform()); left > 0; count++) {
    left += Math.log(random.uniform());
  }
  return count;
}

/** For DFLS: correlated columns, of which every other five matter, and targets for a loss. */
export function linearProblem(seed: number, loss: string, rows: number, features: number) {
  const random = new Random(seed);
  const [shared, ...apart] = normalColumns(features + 1, rows, random);
  const columns = apart.map((column) => column.map((value, i) => 0.8 * value + 0.6 * shared[i]));
  const weights = range(features).map((j) => (j % 10 < 5 ? random.normal() : 0));
  const length = Math.hypot(...weights);
  const draws: Record<string, (score: number) => number> = {
    squared: (score) => 2 * score + random.normal(),
    logistic: (score) => Number(random.uniform() * (1 + Math.exp(-2 * score)) < 1),
    poisson: (score) => poisson(Math.exp(score), random),
    gamma: (score) => (-Math.exp(score) * Math.log(random.uniform() * random.uniform())) / 2,
  };
  const targets = range(rows).map((i) => {
    const row = columns.map((column) => column[i]);
    return draws[loss](0.5 + innerProduct(row, weights) / length);
  });
  return { columns, targets };
}
