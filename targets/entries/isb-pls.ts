import { isbPlsMethod } from "../../src/models/dense/isb-pls.js";
import { library } from "../../src/models/library.js";

export type { IsbPls, IsbPlsOptions, Targets } from "../../src/models/dense/isb-pls.js";
export { isbPls } from "../../src/models/dense/isb-pls.js";
export * from "../basics.js";
export const { load, plan } = library([isbPlsMethod]);
