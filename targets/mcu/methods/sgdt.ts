import type { Example } from "../../../src/features/example.js";
import { openPool, type Pool } from "../../../src/learners/sgd/layout.js";
import { initialisePool, reviewIfDue } from "../../../src/learners/sgd/review.js";
import { sgdtPolicy } from "../../../src/learners/sgd/sgdt.js";
import { descend } from "../../../src/learners/sgd/update.js";
import type { Store } from "../../../src/memory/store.js";
import { keptOpen } from "../kept-open.js";

export {
  eachPoolWeight as eachWeight,
  isPoolConsistent as isConsistent,
} from "../../../src/learners/sgd/layout.js";
export { sgdtDeclaration as declaration } from "../../../src/learners/sgd/sgdt.js";
export { scorePool as score } from "../../../src/learners/sgd/update.js";

export const learnerOf = keptOpen(openPool);

export function initialise(store: Store): void {
  initialisePool(store, sgdtPolicy);
}

export function learn(
  pool: Pool,
  example: Example,
  target: number,
  weight: number,
  scores: Float64Array,
): void {
  descend(pool, example, target, weight, scores);
  reviewIfDue(pool, sgdtPolicy, pool.store.examples[0] + 1);
}
