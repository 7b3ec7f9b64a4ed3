import { unbounded } from "../../src/learners/sketches/unbounded.js";
import { library } from "../../src/models/library.js";

export * from "../common.js";
export const { classifier, load, plan } = library([unbounded]);
