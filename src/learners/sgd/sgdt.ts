// sgdt: Algorithm 2 of Sun and Barbu, "Stochastic Feature Selection with Annealing and Its
// Applications to Streaming Data".
//
// Update: method.ts's step. From maturity on only the most important features predict; the others
// start again from zero as challengers, and the two are compared at the end of each round.

import { ACTIVE, type Pool, RECORD_CELLS, SELECTOR_OPTIONS, WEIGHT } from "./layout.js";
import { type PoolMethod, poolMethod } from "./method.js";
import { keepMostImportant, makeRoom, selectedCount } from "./review.js";

function cutAtMaturity(pool: Pool, examples: number, roundEnds: boolean): number {
  const { state, table } = pool;
  const maturity = pool.store.settings.maturity;
  const selected = selectedCount(pool);
  if (examples >= maturity && state[ACTIVE] > selected) {
    keepMostImportant(pool, table.capacity, selected);
    for (let slot = selected; slot < table.size(); slot++) {
      pool.records[RECORD_CELLS * slot + WEIGHT] = 0;
    }
  } else if (roundEnds && !makeRoom(pool) && table.size() > state[ACTIVE]) {
    keepMostImportant(pool, table.capacity, selected);
  }
  return examples < maturity ? maturity : Infinity;
}

export const sgdt = {
  ...poolMethod(cutAtMaturity),
  name: "sgdt",
  code: 14,
  summary: "Gradient descent that is cut to its most important features at maturity",
  options: SELECTOR_OPTIONS,
} as const satisfies PoolMethod;
