import { BINARY, REGRESSION } from "../../memory/layout.js";
import type { Method } from "../learner.js";
import {
  activeCount,
  eachPoolWeight,
  isPoolConsistent,
  openPool,
  poolLayout,
  RECORD_CELLS,
  WEIGHT,
} from "./layout.js";
import { initialisePool, type Policy, reviewIfDue } from "./review.js";
import { descend, scorePool } from "./update.js";

export interface PoolMethod extends Method {
  policy: Policy;
}

/** All of a method but its name, code, summary and options. */
export function poolMethod(policy: Policy) {
  return {
    kind: "learner",
    policy,
    tasks: [BINARY, REGRESSION],
    layout: poolLayout,
    initialise: (store) => initialisePool(store, policy),
    open(store) {
      const pool = openPool(store);
      return {
        score: (example, scores) => scorePool(pool, example, scores),
        learn(example, target, weight, scores) {
          descend(pool, example, target, weight, scores);
          reviewIfDue(pool, policy, store.examples[0] + 1);
        },
        weightOf(id) {
          const slot = pool.table.find(id);
          const predicts = slot >= 0 && slot < activeCount(pool);
          return predicts ? pool.records[RECORD_CELLS * slot + WEIGHT] : 0;
        },
        eachWeight: (output, visit) => eachPoolWeight(pool, output, visit),
        isConsistent: () => isPoolConsistent(pool),
      };
    },
  } as const satisfies Partial<PoolMethod>;
}
