// All that runs a personal part. The microcontroller scripts define it only when it is first called.

import type { Example } from "../../features/example.js";
import type { Scratch } from "../../memory/scratch.js";
import type { Store } from "../../memory/store.js";
import type { Base, Learner } from "../learner.js";
import { isPersonalConsistent } from "./consistency.js";
import { readFeatures } from "./features.js";
import { openPersonal, type Personal } from "./layout.js";
import { scorePersonal, voteOf, weighEvidence } from "./score.js";
import { learnPersonal } from "./update.js";
import { eachEntry, weightAt, weightOf } from "./weights.js";

export { personalLayout } from "./layout.js";
export { initialisePersonal } from "./update.js";

/** The vote is spread evenly over the columns. */
function contributions(
  model: Personal,
  example: Example,
  output: number,
  scratch: Scratch,
  outputs: number,
): number[] {
  readFeatures(model, example, scratch);
  weighEvidence(model, scratch, outputs);
  const vote = voteOf(model, scratch, output);
  const terms: Record<number, number> = {};
  for (let i = 0; i < scratch.count; i++) {
    const term = weightOf(model, scratch.words[i], output) * scratch.doubles[i];
    terms[scratch.words[i]] = i < model.columns ? model.trust * term + vote / model.columns : term;
  }
  const shares: number[] = [];
  for (let i = example.start; i < example.end; i++) shares.push(terms[example.ids[i] | 0] || 0);
  return shares;
}

export function personalLearner(store: Store, base?: Base): Learner {
  const model = openPersonal(store, base);
  return {
    score: (example, scores, scratch) => scorePersonal(model, example, scores, scratch),
    learn: (example, target, weight, scores, scratch) =>
      learnPersonal(model, example, target, weight, scores, scratch),
    weightOf: (id, output) => weightOf(model, id, output),
    eachWeight: (output, visit) =>
      eachEntry(model, output, (entry) => visit(model.ids[entry] >>> 0, weightAt(model, entry))),
    contributions: (example, output, scratch, outputs) =>
      contributions(model, example, output, scratch, outputs),
    isConsistent: () => isPersonalConsistent(model),
  };
}
