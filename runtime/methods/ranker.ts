import {
  createRanker,
  type RankerOptions,
  rankerMethodWith,
} from "../../src/models/ranker/method.js";
import type { Ranker } from "../../src/models/ranker/ranker.js";
import { crossingFor } from "../crossing.js";

export const rankerMethod = rankerMethodWith(crossingFor);

/** A model that orders items for a context, or picks one, and learns from what was shown. */
export function ranker(options: RankerOptions = {}): Ranker {
  return createRanker(rankerMethod, options);
}
