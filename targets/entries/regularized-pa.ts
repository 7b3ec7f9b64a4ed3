import { regularizedPa } from "../../src/learners/passive-aggressive/regularized-pa.js";
import { library } from "../../src/models/library.js";

export * from "../common.js";
export const { classifier, load, plan } = library([regularizedPa]);
