import { type Kernel, type Run, sliceRun } from "../src/learners/learner.js";
import { NEXT_REVIEW, openPool, type Pool } from "../src/learners/sgd/layout.js";
import type { PoolMethod } from "../src/learners/sgd/method.js";
import { reviewIfDue } from "../src/learners/sgd/review.js";
import type { Store } from "../src/memory/store.js";
import { compile } from "./generated/sgd.js";
import { learnerKernel } from "./learner-kernel.js";
import * as spec from "./specs/sgd.js";

const descent = learnerKernel(compile, spec, ({ parts }) => parts.poolIndex instanceof Uint16Array);

const pools = new WeakMap<Store, Pool>();

/** The SGD methods share one kernel, which takes the steps between two reviews of the pool. */
export function withPoolKernel<Portable extends PoolMethod>(
  method: Portable,
): Portable & { kernel: Kernel } {
  const learn = (store: Store, run: Run): void => {
    const pool = pools.get(store) ?? openPool(store);
    pools.set(store, pool);
    for (let first = 0, count = 0; first < run.count; first += count) {
      const untilReview = Math.max(1, Math.ceil(pool.state[NEXT_REVIEW] - store.examples[0]));
      count = Math.min(untilReview, run.count - first);
      descent.run(store, sliceRun(run, first, first + count, 1), 1, true);
      reviewIfDue(pool, method.prune, store.examples[0]);
    }
  };
  return {
    ...method,
    kernel: {
      ...descent,
      run: (store, run, classes, learning) =>
        learning ? learn(store, run) : descent.run(store, run, classes, false),
    },
  };
}
