import { explainMethod } from "../../src/analysis/risk-finder.js";
import { library } from "../../src/models/library.js";

export type { FinderOptions } from "../../src/analysis/ratios/layout.js";
export { type Risk, type RiskFinder, riskFinder } from "../../src/analysis/risk-finder.js";
export * from "../common.js";
export const { load, plan } = library([explainMethod]);
