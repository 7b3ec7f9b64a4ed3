import { pmiMethod } from "../../src/analysis/pair-finder.js";
import { library } from "../../src/models/library.js";

export {
  type Pair,
  type PairFinder,
  type PairOptions,
  pairFinder,
} from "../../src/analysis/pair-finder.js";
export type { FinderOptions } from "../../src/analysis/ratios/layout.js";
export * from "../common.js";
export const { load, plan } = library([pmiMethod]);
