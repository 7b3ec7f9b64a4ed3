import { countMin } from "../../src/learners/sketches/count-min.js";
import { library } from "../../src/models/library.js";

export * from "../common.js";
export const { classifier, load, plan } = library([countMin]);
