import { awm } from "../../runtime/methods/awm.js";
import { library } from "../../src/models/library.js";

export { type MergeOptions, merge } from "../../src/models/merge.js";
export * from "../common.js";
export const { classifier, load, plan } = library([awm]);
