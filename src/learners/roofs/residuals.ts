// What the sorted residuals of a fit say about its rows.

import { sqrt } from "../../structures/math.js";

/** The paper's 2 cuts normal noise at 2.5 deviations, and so calls 1% of clean rows corrupted. */
const LENIENCE = 3;
/** Under symmetric noise the tightest half of the residuals is as wide as the half nearest to 0. */
const TIGHTNESS = 0.85;
/** By chance it is tighter, by up to about this share over the root of the number of rows. */
const CHANCE = 2;

/** Equation 5: how many of the sorted residual sizes belong to clean rows. */
export function cleanCount(sizes: Float64Array, rows: number): number {
  const half = Math.ceil(rows / 2);
  let clean = half;
  let squares = 0;
  for (let count = half + 1, typical = 0; count <= rows; count++) {
    squares += sizes[count - half - 1] * sizes[count - half - 1];
    const meanSquare = squares / (count - half);
    while (
      typical + 1 < rows &&
      sizes[typical] * sizes[typical] + sizes[typical + 1] * sizes[typical + 1] < 2 * meanSquare
    ) {
      typical++;
    }
    if (sizes[count - 1] * (typical + 1) <= LENIENCE * count * sizes[typical]) clean = count;
  }
  return clean;
}

/**
 * Where the tightest half of the sorted residuals lies, if it is much tighter than the half nearest
 * to 0, and otherwise 0. Targets that are all wrong by one amount pull a fit to between them and the
 * clean ones. Every residual is then large, and equation 5 finds none that stands out.
 */
export function offCentre(residuals: Float64Array): number {
  const span = residuals.length >> 1;
  let tightest = Number.POSITIVE_INFINITY;
  let nearest = Number.POSITIVE_INFINITY;
  let centre = 0;
  for (let first = 0; first + span < residuals.length; first++) {
    const low = residuals[first];
    const high = residuals[first + span];
    nearest = Math.min(nearest, 2 * Math.max(-low, high));
    if (high - low >= tightest) continue;
    tightest = high - low;
    centre = (low + high) / 2;
  }
  const share = TIGHTNESS * (1 - CHANCE / sqrt(residuals.length));
  return tightest < share * nearest ? centre : 0;
}
