import { wm } from "../../runtime/methods/wm.js";
import { library } from "../../src/models/library.js";

export { type MergeOptions, merge } from "../../src/models/merge.js";
export * from "../common.js";
export const { classifier, load, plan } = library([wm]);
