import { packed } from "../../runtime/methods/packed.js";
import { bindClassifier, bindLoad, bindPlan, bindRegressor } from "../../src/models/library.js";

export { type MergeOptions, merge } from "../../src/models/merge.js";
export * from "../common.js";
export const classifier = /* @__PURE__ */ bindClassifier([packed]);
export const regressor = /* @__PURE__ */ bindRegressor([packed]);
export const load = /* @__PURE__ */ bindLoad([packed]);
export const plan = /* @__PURE__ */ bindPlan([packed]);
