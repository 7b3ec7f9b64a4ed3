import { sqrt } from "./math.js";

// A symmetric or lower triangular matrix is packed row by row, so its first rows are a whole
// smaller matrix and it can grow in place.

/** The cells of a packed matrix with this many rows, and so where that row starts. */
export function triangle(rows: number): number {
  return (rows * (rows + 1)) / 2;
}

/** Where a cell of a packed symmetric matrix lies. */
export function cell(i: number, j: number): number {
  return i > j ? triangle(i) + j : triangle(j) + i;
}

export function dot(
  a: Float64Array,
  aStart: number,
  b: Float64Array,
  bStart: number,
  length: number,
): number {
  let sum = 0;
  for (let i = 0; i < length; i++) sum += a[aStart + i] * b[bStart + i];
  return sum;
}

export function addScaled(
  into: Float64Array,
  intoStart: number,
  scale: number,
  from: Float64Array,
  fromStart: number,
  length: number,
): void {
  for (let i = 0; i < length; i++) into[intoStart + i] += scale * from[fromStart + i];
}

/** Adds a multiple of the first `length` cells of a symmetric matrix's column to a vector. */
export function addColumn(
  into: Float64Array,
  scale: number,
  matrix: Float64Array,
  column: number,
  length: number,
): void {
  addScaled(into, 0, scale, matrix, triangle(column), Math.min(column, length));
  for (let i = column, at = cell(column, column); i < length; at += ++i) {
    into[i] += scale * matrix[at];
  }
}

export function isWithin(values: ArrayLike<number>, low: number, high: number): boolean {
  for (let i = 0; i < values.length; i++)
    if (!(values[i] >= low && values[i] <= high)) return false;
  return true;
}

export function halve(counts: Float32Array | Float64Array): void {
  for (let i = 0; i < counts.length; i++) counts[i] /= 2;
}

export function softThreshold(value: number, threshold: number): number {
  return value > threshold ? value - threshold : value < -threshold ? value + threshold : 0;
}

/**
 * Replaces a symmetric matrix with its Cholesky factor. A row whose pivot is at most `floor` times
 * its diagonal depends on those before it: it gets a pivot of 0, and `solve` gives it 0.
 */
export function factorise(matrix: Float64Array, size: number, floor: number): void {
  for (let i = 0; i < size; i++) {
    const row = triangle(i);
    for (let j = 0, above = 0; j < i; above += ++j) {
      const pivot = matrix[above + j];
      const rest = matrix[row + j] - dot(matrix, row, matrix, above, j);
      matrix[row + j] = pivot > 0 ? rest / pivot : 0;
    }
    const rest = matrix[row + i] - dot(matrix, row, matrix, row, i);
    matrix[row + i] = rest > floor * matrix[row + i] ? sqrt(rest) : 0;
  }
}

/** Replaces a vector with its product by the inverse of the matrix that was factorised. */
export function solve(factor: Float64Array, size: number, vector: Float64Array): void {
  for (let i = 0; i < size; i++) {
    const row = triangle(i);
    const pivot = factor[row + i];
    vector[i] = pivot > 0 ? (vector[i] - dot(factor, row, vector, 0, i)) / pivot : 0;
  }
  for (let i = size - 1; i >= 0; i--) {
    const row = triangle(i);
    const pivot = factor[row + i];
    vector[i] = pivot > 0 ? vector[i] / pivot : 0;
    addScaled(vector, 0, -vector[i], factor, row, i);
  }
}

/** Hands out one part of a model, front to back, as vectors. */
export function cutter(part: Float64Array): (length: number) => Float64Array {
  let end = 0;
  return (length) => {
    end += length;
    return part.subarray(end - length, end);
  };
}
