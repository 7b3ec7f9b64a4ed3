import { addScaled, dot } from "./linear-algebra.js";

/** A positive semi-definite system, known by its products, with the vectors that solving needs. */
export interface LinearSystem {
  solution: Float64Array;
  /** The right-hand side less the matrix times `solution`. */
  residual: Float64Array;
  direction: Float64Array;
  product: Float64Array;
  /** Sets `product` to the matrix times `direction`. */
  multiply(size: number): void;
}

/** Below this curvature, relative to its length, a direction counts as flat. */
const FLAT = 1e-13;

/** The first cell that reaches zero within a step, or -1. */
function firstToCross({ solution, direction }: LinearSystem, size: number, step: number): number {
  let first = -1;
  let shortest = step;
  for (let i = 0; i < size; i++) {
    const reach = -solution[i] / direction[i];
    if (reach > 0 && reach < shortest) {
      first = i;
      shortest = reach;
    }
  }
  return first;
}

/**
 * Improves `solution` until the residual's length is within `tolerance`. With `keepSigns` it stops
 * where a cell reaches zero, and returns true if one did.
 */
export function conjugateGradients(
  system: LinearSystem,
  size: number,
  stepsMax: number,
  tolerance: number,
  keepSigns: boolean,
): boolean {
  const { solution, residual, direction, product } = system;
  for (let i = 0; i < size; i++) direction[i] = residual[i];
  let squares = dot(residual, 0, residual, 0, size);
  for (let steps = 0; steps < stepsMax && squares > tolerance * tolerance; steps++) {
    system.multiply(size);
    const curvature = dot(direction, 0, product, 0, size);
    const curved = curvature > FLAT * dot(direction, 0, direction, 0, size);
    const step = curved ? squares / curvature : Number.POSITIVE_INFINITY;
    const crossing = keepSigns ? firstToCross(system, size, step) : -1;
    if (crossing >= 0) {
      addScaled(solution, 0, -solution[crossing] / direction[crossing], direction, 0, size);
      solution[crossing] = 0;
      return true;
    }
    if (!curved) break;
    addScaled(solution, 0, step, direction, 0, size);
    addScaled(residual, 0, -step, product, 0, size);
    const before = squares;
    squares = dot(residual, 0, residual, 0, size);
    for (let i = 0; i < size; i++) direction[i] = residual[i] + (squares / before) * direction[i];
  }
  return false;
}
