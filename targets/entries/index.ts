import { library } from "../../src/models/library.js";
import { registry } from "../registry.js";

export * from "../common.js";
export * from "../families/analyses-api.js";
export * from "../families/dense-api.js";
export * from "../families/experiments-api.js";
export const { classifier, regressor, load, plan, methods } = library(registry);
