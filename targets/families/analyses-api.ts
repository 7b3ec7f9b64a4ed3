export {
  type Deltoid,
  type DeltoidFinder,
  type DeltoidOptions,
  deltoidFinder,
} from "../../src/analysis/deltoid-finder.js";
export {
  type Pair,
  type PairFinder,
  type PairOptions,
  pairFinder,
} from "../../src/analysis/pair-finder.js";
export type { FinderOptions } from "../../src/analysis/ratios/layout.js";
export { type Risk, type RiskFinder, riskFinder } from "../../src/analysis/risk-finder.js";
