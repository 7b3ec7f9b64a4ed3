import type { Example } from "../features/example.js";
import { sqrt } from "./math.js";

export function squaredLength({ values, start, end }: Example): number {
  let sum = 0;
  for (let i = start; i < end; i++) sum += values[i] * values[i];
  return sum;
}

/** What an example's values are multiplied by, under a `unitLength` setting of 0 or 1. */
export function lengthScale(example: Example, unitLength: number): number {
  return unitLength && example.end > example.start ? 1 / sqrt(squaredLength(example)) : 1;
}
