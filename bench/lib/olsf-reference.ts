import { innerProduct } from "./dense-generators.js";

interface OlsfSettings {
  variant: "hard-margin" | "linear-slack" | "quadratic-slack";
  aggressiveness: number;
  radius: number;
  featureShare: number;
}

/** Algorithms 1 to 3 of OLSF, slow and dense, as its paper states them. `z` is the example times its label. */
export function olsfStep(
  w: number[],
  z: number[],
  dimension: number,
  { variant, aggressiveness, radius, featureShare }: OlsfSettings,
): number[] {
  const loss = Math.max(0, 1 - innerProduct(w, z));
  const curvature = innerProduct(z, z);
  const step = {
    "hard-margin": loss / curvature,
    "linear-slack": Math.min(aggressiveness, loss / curvature),
    "quadratic-slack": loss / (curvature + 1 / (2 * aggressiveness)),
  }[variant];
  const moved = w.map((value, i) => value + step * z[i]);
  const norm = moved.reduce((sum, value) => sum + Math.abs(value), 0);
  const projected = moved.map((value) => Math.min(1, radius / norm) * value);
  const kept = Math.max(1, Math.floor(featureShare * dimension));
  const least = projected.map(Math.abs).sort((a, b) => b - a)[kept - 1];
  return projected.map((value) => (Math.abs(value) >= least ? value : 0));
}
