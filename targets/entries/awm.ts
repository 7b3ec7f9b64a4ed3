import { awm } from "../../src/learners/sketches/awm.js";
import { library } from "../../src/models/library.js";

export * from "../common.js";
export const { classifier, load, plan } = library([awm]);
