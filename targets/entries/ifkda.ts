import { ifkdaMethod } from "../../src/models/dense/ifkda.js";
import { library } from "../../src/models/library.js";

export type { Detection, Ifkda, IfkdaOptions, Observation } from "../../src/models/dense/ifkda.js";
export { ifkda } from "../../src/models/dense/ifkda.js";
export * from "../basics.js";
export const { load, plan } = library([ifkdaMethod]);
