import type { Learner } from "../../src/learners/learner.js";
import type { Label } from "../../src/models/labels.js";
import { refuse } from "./errors.js";

export interface Feature {
  id: number;
  weight: number;
  label?: Label;
}

/**
 * The features that weigh most in some outputs, with their weights times `scale`. `labels` has what
 * to mark each output's with, from `first` on. It never holds more features than it returns.
 */
export function heaviest(
  learner: Learner,
  first: number,
  labels: (Label | undefined)[],
  scale: number,
  count = 10,
): Feature[] {
  if (!(count >= 0)) refuse("INVALID_OPTION", "top");
  const kept: Feature[] = [];
  labels.forEach((label, i) => {
    learner.eachWeight(first + i, (id, weight) => {
      let at = kept.length;
      for (; at; at--) {
        const rival = kept[at - 1];
        const lead = Math.abs(weight) - Math.abs(rival.weight);
        if (lead ? lead < 0 : rival.label !== label || rival.id < id) break;
      }
      if (weight) kept.splice(at, 0, label === undefined ? { id, weight } : { id, weight, label });
      if (kept.length > count) kept.pop();
    });
  });
  kept.forEach((feature) => {
    feature.weight *= scale;
  });
  return kept;
}
