// truncated-gradient: Langford, Li and Zhang, "Sparse Online Learning via Truncated Gradient" (2009).
//
// Update: method.ts's step. Every `period` examples, each weight within `threshold` of zero moves
// towards it by the gravity: `l1` times the sum of those examples' rates.

import { real, whole } from "../../memory/options.js";
import { sqrt } from "../../structures/math.js";
import { POOL_OPTIONS, type Pool, RATES, RECORD_CELLS, WEIGHT } from "./layout.js";
import { type PoolMethod, poolMethod } from "./method.js";
import { centreOf, moveIntercept, moveWeight, spreadOf } from "./records.js";
import { batchEnd, makeRoom } from "./review.js";

function truncate(pool: Pool): void {
  const { l1, threshold } = pool.store.settings;
  const gravity = l1 * pool.state[RATES];
  pool.state[RATES] = 0;
  for (let at = 0; at < RECORD_CELLS * pool.table.size(); at += RECORD_CELLS) {
    const weight = pool.records[at + WEIGHT];
    if (weight === 0) continue;
    const centre = centreOf(pool, at);
    const size = Math.abs(weight) * sqrt(spreadOf(pool, at, centre));
    if (threshold > 0 && size > threshold) continue;
    const lost = size > gravity ? gravity / size : 1;
    moveIntercept(pool, -centre * moveWeight(pool, at, -lost * weight));
  }
}

function truncateInTurn(pool: Pool, examples: number, roundEnds: boolean): number {
  const period = batchEnd(pool, pool.store.settings.period);
  if (period ? examples % period === 0 : roundEnds) truncate(pool);
  if (roundEnds) makeRoom(pool);
  return period ? examples + period - (examples % period) : Infinity;
}

export const truncatedGradient = {
  ...poolMethod(truncateInTurn),
  name: "truncated-gradient",
  code: 13,
  summary: "Gradient descent that pulls small weights to zero",
  options: [
    ...POOL_OPTIONS,
    real("l1", 0.0001, 0, 1000),
    real("threshold", 0, 1e-12, 1e12),
    whole("period", 0, 1, 1e9),
  ],
} as const satisfies PoolMethod;
