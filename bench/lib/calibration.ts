import { Random } from "../../src/structures/random.js";
import type { Rows } from "./data.js";

export function withFlippedLabels(rows: Rows, share: number): Rows {
  const random = new Random(1);
  return {
    ...rows,
    labels: rows.labels.map((label) => (random.uniform() < share ? -label : label)),
  };
}

/** The slope of a logistic regression of the labels on log odds: 1 if those are true, more if timid. */
export function recalibrationSlope(scores: ArrayLike<number>, labels: ArrayLike<number>): number {
  let [slope, intercept] = [0, 0];
  for (let round = 0; round < 12; round++) {
    let [bySlope, byIntercept, squares, products, count] = [0, 0, 0, 0, 0];
    for (let i = 0; i < labels.length; i++) {
      const probability = 1 / (1 + Math.exp(-slope * scores[i] - intercept));
      const residual = Number(labels[i] > 0) - probability;
      const curvature = probability * (1 - probability);
      bySlope += residual * scores[i];
      byIntercept += residual;
      squares += curvature * scores[i] ** 2;
      products += curvature * scores[i];
      count += curvature;
    }
    const determinant = squares * count - products ** 2;
    slope += (count * bySlope - products * byIntercept) / determinant;
    intercept += (squares * byIntercept - products * bySlope) / determinant;
  }
  return slope;
}
