import type { Ifkda } from "../../src/models/dense/ifkda.js";
import { ifkdaMethod } from "../../src/models/dense/ifkda.js";
import { library } from "../../src/models/library.js";

export type { Detection, Ifkda, IfkdaOptions, Observation } from "../../src/models/dense/ifkda.js";
export { ifkda } from "../../src/models/dense/ifkda.js";
export * from "../basics.js";

const calls = library([ifkdaMethod]);
export const load = calls.load<Ifkda>;
export const plan = calls.plan;
