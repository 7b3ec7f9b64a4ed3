import { fail, show } from "../errors.js";
import { readOption, real, whole } from "../memory/options.js";
import { sqrt } from "../structures/math.js";
import { Random } from "../structures/random.js";

/** A feature worked out from a row. A missing value in the row makes it NaN, which is missing. */
export type Expansion = (row: ArrayLike<number | null | undefined>) => number;

const FEATURES_MAX = 1000000;

function readCount(name: string, given: unknown): number {
  return readOption(whole(name, 1, 1, FEATURES_MAX), given ?? null);
}

function requireWidth(row: ArrayLike<unknown>, dimension: number): void {
  if (row?.length !== dimension) {
    fail("INVALID_EXAMPLE", `the row has ${show(row?.length)} values: give ${dimension}`);
  }
}

/** The cosine of an angle in whole turns, with the same bits on every engine. */
function cosineOfTurns(turns: number): number {
  const angle = 2 * Math.PI * (turns - Math.round(turns));
  let sum = 1;
  for (let n = 30; n > 0; n -= 2) sum = 1 - (sum * angle * angle) / (n * (n - 1));
  return sum;
}

/**
 * Every product of 1 to `degree` channels, lower degrees first, so that the list for one degree
 * begins with the list for the degree below.
 */
export function polynomialFeatures(dimension: number, degree: number): Expansion[] {
  readCount("dimension", dimension);
  readOption(whole("degree", 1, 1, 64), degree ?? null);
  const products: number[][] = [[]];
  for (const factors of products) {
    if (factors.length === degree) break;
    for (let j = factors.at(-1) ?? 0; j < dimension; j++) products.push([...factors, j]);
    if (products.length > FEATURES_MAX) {
      fail("LIMIT_EXCEEDED", `that is over ${FEATURES_MAX} features: lower the degree`);
    }
  }
  return products.slice(1).map((factors) => (row) => {
    requireWidth(row, dimension);
    return factors.reduce((product, j) => product * (row[j] ?? Number.NaN), 1);
  });
}

/**
 * Rahimi and Recht's random features: the mean of their products at two rows tends to
 * exp(-distance² / bandwidth). A longer list of one seed begins with the shorter.
 */
export function fourierFeatures(
  dimension: number,
  count: number,
  options: { bandwidth?: number; seed?: number } = {},
): Expansion[] {
  readCount("dimension", dimension);
  const bandwidth = readOption(real("bandwidth", dimension, 1e-60, 1e70), options.bandwidth);
  const random = new Random(readOption(whole("seed", 1, 0, 4294967295), options.seed));
  const turnsPerUnit = sqrt(2 / bandwidth) / (2 * Math.PI);
  return Array.from({ length: readCount("count", count) }, () => {
    const frequencies = Array.from({ length: dimension }, () => turnsPerUnit * random.normal());
    const phase = random.uniform();
    return (row) => {
      requireWidth(row, dimension);
      const turns = frequencies.reduce(
        (sum, each, j) => sum + each * (row[j] ?? Number.NaN),
        phase,
      );
      return Math.SQRT2 * cosineOfTurns(turns);
    };
  });
}
