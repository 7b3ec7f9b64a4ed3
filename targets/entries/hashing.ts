import { hashing } from "../../src/learners/sketches/hashing.js";
import { library } from "../../src/models/library.js";

export { type MergeOptions, merge } from "../../src/models/merge.js";
export * from "../common.js";
export const { classifier, load, plan } = library([hashing]);
