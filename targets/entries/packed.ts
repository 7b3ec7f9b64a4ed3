import { packed } from "../../runtime/methods/packed.js";
import { library } from "../../src/models/library.js";

export { type MergeOptions, merge } from "../../src/models/merge.js";
export * from "../common.js";
export const { classifier, regressor, load, plan } = library([packed]);
