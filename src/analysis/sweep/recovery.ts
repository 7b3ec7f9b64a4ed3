import type { Label } from "../../models/labels.js";
import { sqrt } from "../../structures/math.js";
import type { LabelledFeature } from "./result.js";

/**
 * RelErr of Tai, Sharan, Bailis and Valiant, "Sketching Linear Classifiers over Data Streams":
 * how far a model's heaviest weights are from all true weights, over how far the heaviest true
 * ones are. `truth` is heaviest first and longer than `count`; each class's weights count apart.
 */
export function recoveryAgainst(
  truth: LabelledFeature[],
  count: number,
): (top: LabelledFeature[]) => number {
  const weights = new Map<Label | undefined, Map<number, number>>();
  let headSquares = 0;
  let tailSquares = 0;
  truth.forEach(({ id, label, weight }, rank) => {
    weights.set(label, (weights.get(label) ?? new Map()).set(id, weight));
    if (rank < count) headSquares += weight * weight;
    else tailSquares += weight * weight;
  });
  return (top) => {
    let gained = 0;
    for (const { id, label, weight } of top.slice(0, count)) {
      const actual = weights.get(label)?.get(id) ?? 0;
      gained += actual * actual - (weight - actual) * (weight - actual);
    }
    return sqrt(1 + Math.max(0, headSquares - gained) / tailSquares);
  };
}
