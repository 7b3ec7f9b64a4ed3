import { fail, show } from "../errors.js";
import { requireKnownOptions } from "../memory/blueprint.js";
import { readOption, real, whole } from "../memory/options.js";
import { sqrt } from "../structures/math.js";
import { Random } from "../structures/random.js";

/** A feature worked out from a row. A missing value in the row makes it NaN, which is missing. */
export type Expansion = (row: ArrayLike<number | null | undefined>) => number;

const FEATURES_MAX = 1000000;
const SPLINE_LEVELS_MAX = 16;
const SPLINE_DEGREE_MAX = 5;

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

/** The B-spline with knots at the whole numbers from 0 to `degree + 1`. */
function bSpline(degree: number, at: number): number {
  if (at <= 0 || at >= degree + 1) return 0;
  if (degree === 1) return 1 - Math.abs(at - 1);
  return (at * bSpline(degree - 1, at) + (degree + 1 - at) * bSpline(degree - 1, at - 1)) / degree;
}

/**
 * Functions on 0 to 1 that, with a constant, span the splines of 2^levels equal pieces: the powers,
 * then for each halving a B-spline at each new knot. The usual B-splines would all change with the
 * knots, and truncated powers are too nearly collinear for columns of 32 bits.
 */
function splineBasis(levels: number, degree: number): ((place: number) => number)[] {
  const basis: ((place: number) => number)[] = [];
  for (let power = 1; power <= degree; power++) {
    basis.push((place) => {
      let product = 1;
      for (let i = 0; i < power; i++) product *= 2 * place - 1;
      return product;
    });
  }
  const middleKnot = (degree + 1) >> 1;
  for (let pieces = 2; pieces <= 1 << levels; pieces *= 2) {
    for (let knot = 1; knot < pieces; knot += 2) {
      basis.push((place) => bSpline(degree, place * pieces - knot + middleKnot));
    }
  }
  return basis;
}

/** For each channel, where a row's value lies in its range, from 0 to 1. */
function readRanges(ranges: unknown): Expansion[] {
  if (!Array.isArray(ranges) || ranges.length === 0) {
    fail("INVALID_OPTION", `ranges is ${show(ranges)}: give a [low, high] for each channel`);
  }
  const dimension = ranges.length;
  return Array.from(ranges, (range, j) => {
    const [low, high] = Array.isArray(range) && range.length === 2 ? range : [];
    if (![low, high].every(Number.isFinite) || low >= high || !Number.isFinite(high - low)) {
      fail("INVALID_OPTION", `range ${j} must be [low, high]: two finite numbers, the lower first`);
    }
    return (row) => {
      requireWidth(row, dimension);
      return Math.min(1, Math.max(0, ((row[j] ?? Number.NaN) - low) / (high - low)));
    };
  });
}

/**
 * Splines of each channel, cubic by default, over its `[low, high]` halved `levels` times. They are
 * level outside that range. The list for one level begins with the list for the level below, and
 * feature `i` reads channel `i % ranges.length`.
 */
export function splineFeatures(
  ranges: readonly (readonly number[])[],
  levels: number,
  options: { degree?: number } = {},
): Expansion[] {
  const places = readRanges(ranges);
  readOption(whole("levels", 0, 0, SPLINE_LEVELS_MAX), levels ?? null);
  requireKnownOptions("splineFeatures", options, ["degree"]);
  const degree = readOption(whole("degree", 3, 1, SPLINE_DEGREE_MAX), options.degree);
  const basis = splineBasis(levels, degree);
  if (basis.length * places.length > FEATURES_MAX) {
    fail("LIMIT_EXCEEDED", `that is over ${FEATURES_MAX} features: lower the levels`);
  }
  return basis.flatMap((curve) =>
    places.map(
      (placeOf): Expansion =>
        (row) =>
          curve(placeOf(row)),
    ),
  );
}
