import { flls } from "../../src/learners/passive-aggressive/olsf.js";
import { library } from "../../src/models/library.js";

export * from "../common.js";
export const { classifier, load, plan } = library([flls]);
