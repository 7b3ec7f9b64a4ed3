// What sgdt, sfsa and truncated-gradient share: gradient descent on a pool of features, which each
// prunes in its own way at a review now and then.
//
// Update:  weight += rate · residual · (value - centre) / spread, as if inputs were standardised
//
// pool        the features that have a record: a weight, and their values' mean and variance
// importance  a feature's standard deviation times the size of its weight
// round       the examples for which the candidates in a full pool are on trial

import { BINARY, REGRESSION } from "../../memory/layout.js";
import type { Method } from "../learner.js";
import {
  activeCount,
  isPoolConsistent,
  openPool,
  poolLayout,
  RECORD_CELLS,
  WEIGHT,
} from "./layout.js";
import { initialisePool, type Prune, reviewIfDue } from "./review.js";
import { learnPool, scorePool } from "./update.js";

export interface PoolMethod extends Method {
  prune: Prune;
}

/** All of a method but its name, code, summary and options. */
export function poolMethod(prune: Prune) {
  return {
    kind: "learner",
    prune,
    tasks: [BINARY, REGRESSION],
    layout: poolLayout,
    initialise: (store) => initialisePool(store, prune),
    open(store) {
      const pool = openPool(store);
      return {
        score: (example, scores) => scorePool(pool, example, scores),
        learn(example, target, weight, scores) {
          learnPool(pool, example, target, weight, scores);
          reviewIfDue(pool, prune, store.examples[0] + 1);
        },
        weightOf(id) {
          const slot = pool.table.find(id);
          const predicts = slot >= 0 && slot < activeCount(pool);
          return predicts ? pool.records[RECORD_CELLS * slot + WEIGHT] : 0;
        },
        eachWeight(_output, visit) {
          for (let slot = activeCount(pool) - 1; slot >= 0; slot--) {
            visit(pool.table.ids[slot], pool.records[RECORD_CELLS * slot + WEIGHT]);
          }
        },
        isConsistent: () => isPoolConsistent(pool),
      };
    },
  } as const satisfies Partial<PoolMethod>;
}
