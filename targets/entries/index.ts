import type { SweepData } from "../../src/analysis/sweep/data.js";
import { runSweep } from "../../src/analysis/sweep/index.js";
import type { SweepOptions } from "../../src/analysis/sweep/options.js";
import type { SweepResult } from "../../src/analysis/sweep/result.js";
import { library } from "../../src/models/library.js";
import { registry } from "../registry.js";

export { dfls } from "../../runtime/methods/dfls.js";
export { ranker } from "../../runtime/methods/ranker.js";
export { roofs } from "../../runtime/methods/roofs.js";
export {
  type Deltoid,
  type DeltoidFinder,
  type DeltoidOptions,
  deltoidFinder,
} from "../../src/analysis/deltoid-finder.js";
export { type Evaluation, type Evaluator, evaluator } from "../../src/analysis/evaluation.js";
export {
  type Pair,
  type PairFinder,
  type PairOptions,
  pairFinder,
} from "../../src/analysis/pair-finder.js";
export type { FinderOptions } from "../../src/analysis/ratios/layout.js";
export { type Risk, type RiskFinder, riskFinder } from "../../src/analysis/risk-finder.js";
export { type Stability, type StabilityOptions, stability } from "../../src/analysis/stability.js";
export type { SweepRow } from "../../src/analysis/sweep/result.js";
export {
  type Expansion,
  fourierFeatures,
  polynomialFeatures,
  splineFeatures,
} from "../../src/features/expansions.js";
export { type WindowOptions, windowFeatures } from "../../src/features/window.js";
export type { Columns } from "../../src/models/dense/arrivals.js";
export type { Dfls, DflsOptions } from "../../src/models/dense/dfls.js";
export type { Detection, Ifkda, IfkdaOptions, Observation } from "../../src/models/dense/ifkda.js";
export { ifkda } from "../../src/models/dense/ifkda.js";
export type { IsbPls, IsbPlsOptions, Targets } from "../../src/models/dense/isb-pls.js";
export { isbPls } from "../../src/models/dense/isb-pls.js";
export type { Rap, RapOptions } from "../../src/models/dense/rap.js";
export { rap } from "../../src/models/dense/rap.js";
export type { Roofs, RoofsOptions } from "../../src/models/dense/roofs.js";
export type { Row } from "../../src/models/dense/values.js";
export { type MergeOptions, merge } from "../../src/models/merge.js";
export type { PairContribution } from "../../src/models/ranker/explanations.js";
export type { RankerOptions } from "../../src/models/ranker/method.js";
export type { Choice, Ranked, Ranker } from "../../src/models/ranker/ranker.js";
export type { RankerItem } from "../../src/models/ranker/reading.js";
export {
  type Suggester,
  type SuggesterOptions,
  type Suggestion,
  type SuggestOptions,
  suggester,
} from "../../src/models/suggester.js";
export * from "../common.js";
export type { SweepData, SweepOptions, SweepResult };

const calls = library(registry);
export const { classifier, regressor, load, plan, methods } = calls;

/** Learns the data with many methods, budgets and seeds, to find how few bytes are enough. */
export function sweep(data: SweepData, options: SweepOptions = {}): Promise<SweepResult> {
  return runSweep({ library: calls, nowMs: () => performance.now() }, data, options);
}
