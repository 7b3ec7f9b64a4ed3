// sfsa: Algorithm 1 of Sun and Barbu, "Stochastic Feature Selection with Annealing and Its
// Applications to Streaming Data".
//
// Update: method.ts's step. After t of the T examples up to maturity, the k + (p - k) (T - t) /
// (t · annealing + T) most important of p features stay. A warm-up comes first, because a feature
// that is dropped on little evidence never returns.

import { real } from "../../memory/options.js";
import { clamp } from "../../structures/math.js";
import { ACTIVE, LIMIT, type Pool, SELECTOR_OPTIONS } from "./layout.js";
import { type PoolMethod, poolMethod } from "./method.js";
import { batchEnd, keepMostImportant, makeRoom, selectedCount } from "./review.js";

/** The schedule is followed in this many steps, because each one visits the whole pool. */
const SCHEDULE_STEPS = 256;

function anneal(pool: Pool, examples: number, roundEnds: boolean): number {
  const { state, table } = pool;
  const { maturity, annealing, warmUpShare } = pool.store.settings;
  const selected = selectedCount(pool);
  const start = Math.floor(warmUpShare * maturity);
  const span = maturity - start;
  const time = clamp(examples - start, 0, span);
  const left = (span - time) / (time * annealing + span);
  state[LIMIT] = selected + Math.floor((table.capacity - selected) * left);
  if (table.size() > state[LIMIT]) keepMostImportant(pool, state[LIMIT], state[ACTIVE]);
  if (examples >= maturity) return Infinity;
  if (roundEnds) makeRoom(pool);
  return Math.min(maturity, batchEnd(pool, start + time + Math.ceil(span / SCHEDULE_STEPS)));
}

export const sfsa = {
  ...poolMethod(anneal),
  name: "sfsa",
  code: 15,
  summary: "Gradient descent that sheds its least important features on a schedule",
  options: [...SELECTOR_OPTIONS, real("annealing", 5, 0, 1e6), real("warmUpShare", 0.5, 0, 0.99)],
} as const satisfies PoolMethod;
