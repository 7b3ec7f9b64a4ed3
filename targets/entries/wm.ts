import { wm } from "../../src/learners/sketches/wm.js";
import { library } from "../../src/models/library.js";

export * from "../common.js";
export const { classifier, load, plan } = library([wm]);
