import { rankerMethod } from "../../runtime/methods/ranker.js";
import { library } from "../../src/models/library.js";

export { ranker } from "../../runtime/methods/ranker.js";
export type { PairContribution } from "../../src/models/ranker/explanations.js";
export type { RankerOptions } from "../../src/models/ranker/method.js";
export type { Choice, Ranked, Ranker } from "../../src/models/ranker/ranker.js";
export type { RankerItem } from "../../src/models/ranker/reading.js";
export * from "../common.js";
export const { load, plan } = library([rankerMethod]);
